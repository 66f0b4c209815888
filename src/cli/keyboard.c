#include "cli/keyboard.h"

#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <termios.h>
#include <unistd.h>

// At file scope because a signal handler has no other way to them.
static atomic_int terminal = -1;
static struct termios original;

bool keyboard_open(void) {
    int descriptor = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    if (tcgetpgrp(descriptor) != getpgrp() || tcgetattr(descriptor, &original) != 0) {
        close(descriptor);
        return false;
    }
    terminal = descriptor;
    struct termios modes = original;
    modes.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    // A mark made just before Ctrl-C still counts.
    modes.c_lflag |= NOFLSH;
    // Ctrl-S would freeze the view, and Ctrl-Z the capture.
    modes.c_iflag &= ~(tcflag_t)IXON;
    modes.c_cc[VSUSP] = _POSIX_VDISABLE;
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    tcsetattr(descriptor, TCSANOW, &modes);
    // What was typed ahead is the shell's next command, whose letters would be taken for marks.
    tcflush(descriptor, TCIFLUSH);
    return true;
}

bool keyboard_read(char *keys, size_t size) {
    ssize_t count = read(terminal, keys, size - 1);
    struct pollfd state = {.fd = terminal};
    bool is_gone = count <= 0 && poll(&state, 1, 0) > 0;
    size_t length = 0;
    for (ssize_t i = 0; i < count; i++) {
        // An arrow or function key is ESC, [ or O, numbers and a letter, none of which was typed.
        if (keys[i] == KEYBOARD_ESCAPE && i + 1 < count) {
            for (i += 2; i < count && keys[i] < '@';) {
                i++;
            }
        } else if (keys[i] != '\0') {
            keys[length++] = keys[i];
        }
    }
    keys[length] = '\0';
    return !is_gone;
}

void keyboard_restore(void) {
    if (terminal >= 0) {
        tcsetattr(terminal, TCSANOW, &original);
    }
}

void keyboard_close(void) {
    if (terminal >= 0) {
        keyboard_restore();
        close(atomic_exchange(&terminal, -1));
    }
}
