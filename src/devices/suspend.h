// Tells how long the computer has been suspended, which the monotonic clock leaves out.
#pragma once

// Since the computer started; always 0 on a system that does not say.
double suspend_total_s(void);
