// Erratum RP2040-E5: B0 and B1 chips leave bus reset only after 800 us of idle line, which a busy hub never gives.
// The controller is shown an idle line for a millisecond through its debug input on GP15.
#include "usb/controller.h"

#define CHIP_REVISION (REG(0x40000000) >> 28)
#define REVISION_B0_OR_B1 1
#define LINE_STATE (USB_SIE_STATUS >> 2 & 3)
#define LINE_IN_RESET 0
#define PHY_PULL_UP BIT(1)
#define PHY_PULL_UP_OVERRIDE BIT(2)
#define DEBUG_PIN 15
#define IDLE_LINE_US 1000

static bool is_in_reset;

void reset_fix_begin(void) { is_in_reset = CHIP_REVISION == REVISION_B0_OR_B1; }

bool reset_fix_poll(void) {
  if (!is_in_reset || LINE_STATE == LINE_IN_RESET) return is_in_reset;
  is_in_reset = false;
  uint32_t control = GPIO_CTRL(DEBUG_PIN);
  GPIO_CTRL(DEBUG_PIN) = FUNCTION_USB_DEBUG | OUTPUT_NEVER | INPUT_HIGH;
  // The host must go on seeing the pull-up while the controller is away from the PHY.
  SET_BITS(USB_PHY_DIRECT, PHY_PULL_UP);
  SET_BITS(USB_PHY_OVERRIDE, PHY_PULL_UP_OVERRIDE);
  USB_MUXING = MUX_TO_GPIO | MUX_SOFT_CONNECT;
  wait_us(IDLE_LINE_US);
  USB_MUXING = MUX_TO_PHY | MUX_SOFT_CONNECT;
  CLEAR_BITS(USB_PHY_OVERRIDE, PHY_PULL_UP_OVERRIDE);
  GPIO_CTRL(DEBUG_PIN) = control;
  return false;
}
