// RP2040 datasheet 2.10 (regulator), 2.15 (clocks), 2.16 (crystal), 2.18 (PLLs) and 4.7 (tick).
#include "boot/boot.h"
#include "rp2040.h"

#define CLK_REF_CTRL REG(0x40008030)
#define CLK_REF_DIV REG(0x40008034)
#define CLK_REF_SELECTED REG(0x40008038)
#define CLK_SYS_CTRL REG(0x4000803c)
#define CLK_SYS_DIV REG(0x40008040)
#define CLK_SYS_SELECTED REG(0x40008044)
#define CLK_USB_CTRL REG(0x40008054)
#define CLK_USB_DIV REG(0x40008058)
#define CLK_RESUS_CTRL REG(0x40008078)
#define REF_SOURCE_MASK 3u
#define REF_FROM_RING_OSCILLATOR 0u
#define REF_FROM_CRYSTAL 2u
#define SYS_FROM_REF 0u
#define SYS_FROM_AUX 1u
#define CLOCK_ENABLE BIT(11)
#define UNDIVIDED BIT(8)

#define XOSC_CTRL REG(0x40024000)
#define XOSC_STATUS REG(0x40024004)
#define XOSC_STARTUP REG(0x4002400c)
#define XOSC_1_TO_15_MHZ 0xaa0u
#define XOSC_ENABLE (0xfabu << 12)
#define XOSC_STABLE BIT(31)
#define CRYSTAL_MHZ 12u
// Some boards' crystals need far more than the Pico's one millisecond.
#define CRYSTAL_STARTUP_MS 64u

#define PLL_SYS 0x40028000
#define PLL_USB 0x4002c000
#define PLL_CS(pll) REG(pll)
#define PLL_POWER_DOWN(pll) REG((pll) + 4)
#define PLL_FEEDBACK(pll) REG((pll) + 8)
#define PLL_POST_DIVIDERS(pll) REG((pll) + 12)
#define PLL_LOCKED BIT(31)
#define PLL_CORE_AND_VCO (BIT(0) | BIT(5))
#define PLL_OUTPUT BIT(3)
#define VCO_MHZ 1200u

#define WATCHDOG_TICK REG(0x4005802c)
#define TICK_ENABLE BIT(9)
#define TIMER_DEBUG_PAUSE REG(0x4005402c)
#define VREG REG(0x40064000)
#define VREG_ON_AT_1_15_V (12u << 4 | 1u)

static void start_pll(uintptr_t pll, uint32_t first_divider, uint32_t second_divider) {
  PLL_CS(pll) = 1;
  PLL_FEEDBACK(pll) = VCO_MHZ / CRYSTAL_MHZ;
  CLEAR_BITS(PLL_POWER_DOWN(pll), PLL_CORE_AND_VCO);
  while (!(PLL_CS(pll) & PLL_LOCKED)) {}
  PLL_POST_DIVIDERS(pll) = first_divider << 16 | second_divider << 12;
  CLEAR_BITS(PLL_POWER_DOWN(pll), PLL_OUTPUT);
}

void clocks_init(void) {
  CLK_RESUS_CTRL = 0;
  // After a debugger's reset the PLLs may still be in use, so move off them before touching them.
  CLEAR_BITS(CLK_SYS_CTRL, SYS_FROM_AUX);
  while (CLK_SYS_SELECTED != BIT(SYS_FROM_REF)) {}
  CLEAR_BITS(CLK_REF_CTRL, REF_SOURCE_MASK);
  while (CLK_REF_SELECTED != BIT(REF_FROM_RING_OSCILLATOR)) {}
  CLEAR_BITS(CLK_USB_CTRL, CLOCK_ENABLE);

  XOSC_CTRL = XOSC_1_TO_15_MHZ;
  XOSC_STARTUP = CRYSTAL_STARTUP_MS * CRYSTAL_MHZ * 1000 / 256;
  SET_BITS(XOSC_CTRL, XOSC_ENABLE);
  while (!(XOSC_STATUS & XOSC_STABLE)) {}
  CLK_REF_DIV = UNDIVIDED;
  CLK_REF_CTRL = REF_FROM_CRYSTAL;
  while (CLK_REF_SELECTED != BIT(REF_FROM_CRYSTAL)) {}

  WATCHDOG_TICK = TICK_ENABLE | CRYSTAL_MHZ;
  restart_blocks(BLOCK_TIMER | BLOCK_PLL_SYS | BLOCK_PLL_USB);
  // A debugger that has just loaded the firmware can otherwise leave the timer frozen.
  TIMER_DEBUG_PAUSE = 0;
  // 200 MHz is rated only at 1.15 V, which takes a millisecond to settle.
  VREG = VREG_ON_AT_1_15_V;
  wait_us(1000);
  start_pll(PLL_SYS, 6, 1);
  start_pll(PLL_USB, 5, 5);

  // Auxiliary source 0 is each clock's own PLL. It is chosen first, since only the main switch is glitchless.
  CLK_SYS_DIV = UNDIVIDED;
  CLK_SYS_CTRL = SYS_FROM_REF;
  CLK_SYS_CTRL = SYS_FROM_AUX;
  while (CLK_SYS_SELECTED != BIT(SYS_FROM_AUX)) {}
  CLK_USB_CTRL = 0;
  CLK_USB_DIV = UNDIVIDED;
  CLK_USB_CTRL = CLOCK_ENABLE;
}
