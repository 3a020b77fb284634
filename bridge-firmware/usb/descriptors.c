// The default ID, 1209:0001, is pid.codes' ID for private testing. A device that is given to others needs its
// own: build with --usb-id.
#include <stddef.h>
#include "usb/controller.h"

#define U16(value) (value) & 0xff, (value) >> 8

enum { DEVICE = 1, CONFIGURATION = 2, STRING = 3, INTERFACE = 4, ENDPOINT = 5, ASSOCIATION = 11, BOS = 15 };
enum { CAPABILITY = 16, CLASS_SPECIFIC = 0x24 };
enum { LANGUAGES, MANUFACTURER, PRODUCT, SERIAL_NUMBER, STRING_COUNT };

static const uint8_t device[] = {
    18, DEVICE, U16(0x0210),  // 2.1 makes hosts ask for the BOS
    0xef, 2, 1,               // composite, with interface associations
    PACKET_BYTES, U16(USB_VENDOR_ID), U16(USB_PRODUCT_ID), U16(LINK_VERSION << 8),
    MANUFACTURER, PRODUCT, SERIAL_NUMBER, 1,
};

#define BULK_PAIR(number) \
  7, ENDPOINT, (number), BULK, U16(PACKET_BYTES), 0, 7, ENDPOINT, TO_HOST | (number), BULK, U16(PACKET_BYTES), 0
#define CONFIGURATION_BYTES 98

static const uint8_t configuration[] = {
    9, CONFIGURATION, U16(CONFIGURATION_BYTES), INTERFACE_COUNT, 1, 0, 0x80, 250 / 2,  // bus-powered, 250 mA

    // ACM with protocol 0: claiming AT commands would make ModemManager hold the port.
    8, ASSOCIATION, CDC_CONTROL_INTERFACE, 2, 2, 2, 0, 0,
    9, INTERFACE, CDC_CONTROL_INTERFACE, 0, 1, 2, 2, 0, 0,
    5, CLASS_SPECIFIC, 0, U16(0x0120),                                // header
    5, CLASS_SPECIFIC, 1, 0, CDC_DATA_INTERFACE,                      // no call management
    4, CLASS_SPECIFIC, 2, 2,                                          // line coding and line state
    5, CLASS_SPECIFIC, 6, CDC_CONTROL_INTERFACE, CDC_DATA_INTERFACE,  // union
    7, ENDPOINT, TO_HOST | NOTIFY_ENDPOINT, INTERRUPT, U16(8), 255,
    9, INTERFACE, CDC_DATA_INTERFACE, 0, 2, 0x0a, 0, 0, 0,
    BULK_PAIR(USB_SERIAL_ENDPOINT),

    9, INTERFACE, USB_VENDOR_INTERFACE, 0, 2, 0xff, 0, 0, PRODUCT,
    BULK_PAIR(USB_VENDOR_ENDPOINT),
};

#define WINDOWS_8_1 0x00, 0x00, 0x03, 0x06
#define MICROSOFT_BYTES 178
#define BOS_BYTES 57

static const uint8_t bos[] = {
    5, BOS, U16(BOS_BYTES), 2,
    // WebUSB, {3408b638-09a9-47a0-8bfd-a0768815b665}, with no landing page
    24, CAPABILITY, 5, 0,
    0x38, 0xb6, 0x08, 0x34, 0xa9, 0x09, 0xa0, 0x47, 0x8b, 0xfd, 0xa0, 0x76, 0x88, 0x15, 0xb6, 0x65,
    U16(0x0100), WEBUSB_REQUEST, 0,
    // Microsoft OS 2.0, {d8dd60df-4589-4cc7-9cd2-659d9e648a9f}
    28, CAPABILITY, 5, 0,
    0xdf, 0x60, 0xdd, 0xd8, 0x89, 0x45, 0xc7, 0x4c, 0x9c, 0xd2, 0x65, 0x9d, 0x9e, 0x64, 0x8a, 0x9f,
    WINDOWS_8_1, U16(MICROSOFT_BYTES), MICROSOFT_REQUEST, 0,
};

// Binds WinUSB to the vendor interface alone. Each subset's length covers everything inside it.
static const struct {
  uint8_t headers[54];
  uint16_t name[21], value_bytes, value[40];
} microsoft = {
    {
        U16(10), U16(0), WINDOWS_8_1, U16(MICROSOFT_BYTES),
        U16(8), U16(1), 0, 0, U16(MICROSOFT_BYTES - 10),                     // configuration subset, by index
        U16(8), U16(2), USB_VENDOR_INTERFACE, 0, U16(MICROSOFT_BYTES - 18),  // function subset
        U16(20), U16(3), 'W', 'I', 'N', 'U', 'S', 'B', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        U16(MICROSOFT_BYTES - 46), U16(4), U16(7), U16(42),                  // a REG_MULTI_SZ property
    },
    u"DeviceInterfaceGUIDs",
    80,
    u"{6c1d5f0e-7565-4c3a-9b1e-13358d2a40f7}\0",
};

_Static_assert(sizeof configuration == CONFIGURATION_BYTES, "wTotalLength");
_Static_assert(sizeof bos == BOS_BYTES, "wTotalLength");
_Static_assert(sizeof microsoft == MICROSOFT_BYTES, "wTotalLength");

static char serial_text[2 * FLASH_ID_BYTES + 1];
static const char *const strings[STRING_COUNT] = {NULL, "lcdscope", "lcdscope bridge", serial_text};
static const uint8_t languages[] = {4, STRING, U16(0x0409)};
static uint8_t string[2 + 2 * 2 * FLASH_ID_BYTES];

void descriptors_init(const uint8_t serial_number[FLASH_ID_BYTES]) {
  for (int digit = 0; digit < 2 * FLASH_ID_BYTES; digit++) {
    serial_text[digit] = "0123456789ABCDEF"[serial_number[digit / 2] >> (digit % 2 ? 0 : 4) & 15];
  }
}

static const uint8_t *string_descriptor(uint32_t index) {
  if (index == LANGUAGES) return languages;
  if (index >= STRING_COUNT) return NULL;
  uint32_t length = 2;
  for (const char *text = strings[index]; *text && length < sizeof string; length += 2) string[length] = *text++;
  string[0] = length;
  string[1] = STRING;
  return string;
}

const uint8_t *standard_descriptor(uint32_t type, uint32_t index, uint32_t *length) {
  const uint8_t *descriptor = NULL;
  if (type == STRING) descriptor = string_descriptor(index);
  if (type == DEVICE) descriptor = device;
  if (type == CONFIGURATION && index == 0) descriptor = configuration;
  if (type == BOS) descriptor = bos;
  if (descriptor) *length = type == CONFIGURATION || type == BOS ? descriptor[2] : descriptor[0];
  return descriptor;
}

const uint8_t *microsoft_descriptor(uint32_t *length) {
  *length = sizeof microsoft;
  return (const uint8_t *)&microsoft;
}
