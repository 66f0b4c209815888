// The monotonic clock.
#pragma once

double clock_now_s(void);

// Returns early when a signal arrives.
void clock_sleep_s(double seconds);
