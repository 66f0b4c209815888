// Sets a baud rate that termios has no constant for, such as 74880 or 250000.
#pragma once

#include <stdbool.h>

// False, with errno set, if the port or the system cannot. Only Linux can.
bool any_baud_set(int descriptor, unsigned baud);
