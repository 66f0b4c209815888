#include "devices/serial/port.h"

#include "base/array.h"
#include "base/text.h"
#include "devices/device.h"
#include "devices/serial/any_baud.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { WAIT_MS = 100 };

// From the slowest that termios knows to the fastest USB adapter.
enum { LEAST_BAUD = 50, MOST_BAUD = 12000000 };

static const struct {
    unsigned baud;
    speed_t speed;
} SPEEDS[] = {
    {1200, B1200},       {2400, B2400},       {4800, B4800},     {9600, B9600},
    {19200, B19200},     {38400, B38400},     {57600, B57600},   {115200, B115200},
    {230400, B230400},   {460800, B460800},   {500000, B500000}, {921600, B921600},
    {1000000, B1000000}, {2000000, B2000000},
};

// B0 for a rate that has no constant.
static speed_t find_speed(unsigned baud) {
    for (size_t i = 0; i < COUNT_OF(SPEEDS); i++) {
        if (SPEEDS[i].baud == baud) {
            return SPEEDS[i].speed;
        }
    }
    return B0;
}

bool port_set_baud(Port *port, unsigned baud, Error *error) {
    speed_t speed = find_speed(baud);
    struct termios settings = port->settings_found;
    cfmakeraw(&settings);
    settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY | INPCK);
    settings.c_cflag = (settings.c_cflag & ~(tcflag_t)(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
    port->baud = baud;
    // What waited in the port is old, and may have been changed by the earlier settings.
    return (cfsetspeed(&settings, speed != B0 ? speed : B9600) == 0 &&
            tcsetattr(port->descriptor, TCSAFLUSH, &settings) == 0 &&
            (speed != B0 || any_baud_set(port->descriptor, baud))) ||
           fail(error,
                "cannot set %s to %u baud (%s): set the board to a usual rate, and name it as in "
                "serial:%s:115200",
                port->name, baud, strerror(errno), port->name);
}

void port_discard_input(Port *port) {
    tcflush(port->descriptor, TCIFLUSH);
}

static bool fail_opening(const Port *port, Error *error) {
    if (errno == EACCES || errno == EPERM) {
        return device_fail_forbidden(port->name, error);
    }
    if (errno == EBUSY || errno == EWOULDBLOCK) {
        return fail(error,
                    "another program is using %s: close it, often the Arduino Serial Monitor",
                    port->name);
    }
    if (errno == ENOTTY || errno == EISDIR) {
        return fail(error,
                    "%s is no serial port: 'pulselock devices' lists them, and --input "
                    "file:PATH replays a saved stream",
                    port->name);
    }
    return fail(error,
                "cannot open the serial port %s (%s): plug the board in, and see "
                "'pulselock devices'",
                port->name, strerror(errno));
}

bool port_open(Port *port, const char *spec, unsigned usual_baud, Error *error) {
    if (strcmp(spec, "-") == 0) {
        *port = (Port){"standard input", .descriptor = STDIN_FILENO};
        return !isatty(STDIN_FILENO) ||
               fail_usage(error, "standard input is the terminal: pipe the samples in, or name a "
                                 "port with --input serial:PORT");
    }
    *port = (Port){.is_device = true};
    text_copy(port->name, sizeof port->name, spec);
    // The names under /dev/serial/by-path have colons of their own.
    char *colon = strrchr(port->name, ':');
    port->is_baud_named =
        colon != NULL && colon[1] != '\0' && colon[1 + strspn(colon + 1, "0123456789")] == '\0';
    unsigned long baud = port->is_baud_named ? strtoul(colon + 1, NULL, 10) : usual_baud;
    if (port->is_baud_named) {
        *colon = '\0';
    }
    if (port->name[0] == '\0') {
        return fail_usage(error, "--input serial needs a port, as in serial:/dev/ttyUSB0:115200: "
                                 "'pulselock devices' lists them");
    }
    if (baud < LEAST_BAUD || baud > MOST_BAUD) {
        return fail_usage(error,
                          "a serial port cannot run at %lu baud: give the rate that the board "
                          "uses, such as 9600 or 115200",
                          baud);
    }
    port->descriptor = open(port->name, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->descriptor < 0) {
        return fail_opening(port, error);
    }
    // Two readers would each get half of the bytes.
    bool is_open = (tcgetattr(port->descriptor, &port->settings_found) == 0 &&
                    flock(port->descriptor, LOCK_EX | LOCK_NB) == 0) ||
                   fail_opening(port, error);
    if (!is_open || !port_set_baud(port, (unsigned)baud, error)) {
        close(port->descriptor);
        return false;
    }
    return true;
}

ReadStatus port_read(Port *port, unsigned char *bytes, size_t most, size_t *size, Error *error) {
    *size = 0;
    if (poll(&(struct pollfd){.fd = port->descriptor, .events = POLLIN}, 1, WAIT_MS) <= 0) {
        return READ_MORE;
    }
    ssize_t count = read(port->descriptor, bytes, most);
    if (count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR))) {
        *size = count > 0 ? (size_t)count : 0;
        return READ_MORE;
    }
    if (port->is_device) {
        fail(error,
             "the serial port %s is gone: the board was unplugged or the link lost, so "
             "connect it again",
             port->name);
    } else if (count < 0) {
        fail(error, "cannot read standard input (%s): pipe the samples in", strerror(errno));
    }
    return port->is_device || count < 0 ? READ_FAILED : READ_END;
}

void port_close(Port *port) {
    if (port->is_device) {
        tcsetattr(port->descriptor, TCSANOW, &port->settings_found);
        close(port->descriptor);
    }
}
