#pragma once
#include <stdint.h>

// Carries out requests and feeds a running capture. Returns how many microseconds it can be left alone for.
uint32_t session_poll(void);
