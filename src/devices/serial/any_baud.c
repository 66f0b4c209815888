// Apart from port.c, because the kernel's termios header clashes with the C library's.
#include "devices/serial/any_baud.h"

#include <errno.h>
#include <math.h>
#include <sys/ioctl.h>

#ifdef __linux__
#include <asm/termbits.h>
#endif

#ifdef TCSETS2

// A receiver loses its place in a byte if its rate is further off than this share.
static const double BAUD_TOLERANCE = 0.03;

bool any_baud_set(int descriptor, unsigned baud) {
    struct termios2 settings;
    if (ioctl(descriptor, TCGETS2, &settings) != 0) {
        return false;
    }
    settings.c_cflag = (settings.c_cflag & ~(tcflag_t)(CBAUD | CIBAUD)) | BOTHER;
    settings.c_ispeed = settings.c_ospeed = baud;
    if (ioctl(descriptor, TCSETSF2, &settings) != 0 || ioctl(descriptor, TCGETS2, &settings) != 0) {
        return false;
    }
    // A driver that cannot make the rate takes another, and reports no error.
    errno = EINVAL;
    return fabs((double)settings.c_ospeed / baud - 1) <= BAUD_TOLERANCE;
}

#else

bool any_baud_set(int descriptor, unsigned baud) {
    (void)descriptor;
    (void)baud;
    errno = ENOTSUP;
    return false;
}

#endif
