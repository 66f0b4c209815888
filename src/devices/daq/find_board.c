// Finds and describes the comedi boards of this computer.
#include "devices/daq/daq.h"

#ifdef HAVE_COMEDI

#include "base/text.h"
#include "devices/daq/setup.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

// The kernel numbers boards from 0 to 47.
enum { MOST_BOARDS = 48 };

bool daq_fail(const DaqDevice *device, int cause, Error *error) {
    const char *path = device->board.path;
    switch (cause) {
    case EACCES:
    case EPERM:
        return device_fail_forbidden(path, error);
    case EBUSY:
        return fail(error, "%s is busy: stop the other program that captures from it", path);
    case ENODEV:
        return fail(error, "%s is unplugged: plug it in and start again", path);
    default:
        return fail(error, "%s has failed (%s): plug it in again, and see dmesg", path,
                    comedi_strerror(cause));
    }
}

static void describe(DaqDevice *device, int flags) {
    DaqBoard *board = &device->board;
    board->input_count = (size_t)comedi_get_n_channels(device->handle, device->subdevice);
    board->has_differential = (flags & SDF_DIFF) != 0;
    double widest_v = 0;
    int range_count = comedi_get_n_ranges(device->handle, device->subdevice, 0);
    for (int i = 0; i < range_count; i++) {
        const comedi_range *range =
            comedi_get_range(device->handle, device->subdevice, 0, (unsigned)i);
        if (range != NULL && range->unit == UNIT_volt) {
            text_append(board->ranges, sizeof board->ranges, "%s%g to %g V",
                        board->ranges[0] ? ", " : "", range->min, range->max);
            widest_v = fmax(widest_v, range->max);
        }
    }
    daq_advise_divider(widest_v, board->advice, sizeof board->advice);
}

static bool find_inputs(DaqDevice *device, Error *error) {
    DaqBoard *board = &device->board;
    text_copy_printable(board->name, sizeof board->name, comedi_get_board_name(device->handle));
    text_copy_printable(board->driver, sizeof board->driver,
                        comedi_get_driver_name(device->handle));
    // read() delivers from this subdevice and from no other.
    int subdevice = comedi_get_read_subdevice(device->handle);
    if (subdevice < 0 ||
        comedi_get_subdevice_type(device->handle, (unsigned)subdevice) != COMEDI_SUBD_AI) {
        return fail(error,
                    "%s (%s) has no analogue input that streams: use another board, or "
                    "--input audio",
                    board->path, board->name);
    }
    device->subdevice = (unsigned)subdevice;
    int flags = comedi_get_subdevice_flags(device->handle, device->subdevice);
    if (flags < 0) {
        return daq_fail(device, comedi_errno(), error);
    }
    describe(device, flags);
    return (flags & (SDF_BUSY | SDF_LOCKED)) == 0 || daq_fail(device, EBUSY, error);
}

typedef enum { BOARD_ABSENT, BOARD_UNFIT, BOARD_READY } BoardState;

// Only a board that is ready is left open.
static BoardState open_board(const char *path, DaqDevice *device, Error *error) {
    *device = (DaqDevice){0};
    text_copy_printable(device->board.path, sizeof device->board.path, path);
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISCHR(status.st_mode)) {
        return BOARD_ABSENT;
    }
    device->handle = comedi_open(path);
    if (device->handle == NULL) {
        // No device file, one with no board behind it, or one that is not comedi's.
        int cause = comedi_errno();
        if (cause == ENOENT || cause == ENOTDIR || cause == ENODEV || cause == ENXIO ||
            cause == ENOTTY || cause == EINVAL) {
            return BOARD_ABSENT;
        }
        daq_fail(device, cause, error);
        return BOARD_UNFIT;
    }
    fcntl(comedi_fileno(device->handle), F_SETFD, FD_CLOEXEC);
    bool is_attached = comedi_get_n_subdevices(device->handle) > 0;
    if (is_attached && find_inputs(device, error)) {
        return BOARD_READY;
    }
    comedi_close(device->handle);
    device->handle = NULL;
    return is_attached ? BOARD_UNFIT : BOARD_ABSENT;
}

static BoardState open_numbered(int number, DaqDevice *device, Error *error) {
    char path[sizeof device->board.path];
    snprintf(path, sizeof path, "/dev/comedi%d", number);
    return open_board(path, device, error);
}

// A board that the user may not open has no name, so it matches any.
static bool is_meant(const DaqBoard *board, const char *name) {
    if (name == NULL || strcmp(name, text_base_name(board->path)) == 0) {
        return true;
    }
    if (strlen(name) <= 2 && name[strspn(name, "0123456789")] == '\0') {
        return strcmp(name, board->path + strlen("/dev/comedi")) == 0;
    }
    return board->name[0] == '\0' || strcasestr(board->name, name) != NULL ||
           strcasestr(board->driver, name) != NULL;
}

bool daq_find(const char *name, DaqDevice *device, Error *error) {
    fail(error,
         "there is no comedi board%s%s: plug it in, or use --input audio (line-in), "
         "serial:PORT, file:PATH or sim; pulselock devices lists what there is",
         name != NULL ? " called " : "", name != NULL ? name : "");
    if (name != NULL && name[0] == '/') {
        return open_board(name, device, error) == BOARD_READY;
    }
    for (int number = 0; number < MOST_BOARDS; number++) {
        Error problem;
        BoardState state = open_numbered(number, device, &problem);
        if (state == BOARD_ABSENT || !is_meant(&device->board, name)) {
            if (state == BOARD_READY) {
                comedi_close(device->handle);
            }
        } else if (state == BOARD_READY) {
            return true;
        } else {
            *error = problem;
            // Stop at a busy or forbidden board: the next one may be wired to something else.
            if (device->board.input_count > 0 || device->board.name[0] == '\0') {
                return false;
            }
        }
    }
    return false;
}

bool daq_list(void (*visit)(void *context, const DaqBoard *board), void *context, Error *error) {
    for (int number = 0; number < MOST_BOARDS; number++) {
        DaqDevice device;
        BoardState state = open_numbered(number, &device, error);
        if (state == BOARD_READY) {
            comedi_close(device.handle);
        } else if (state == BOARD_UNFIT) {
            text_copy(device.board.problem, sizeof device.board.problem, error->message);
        }
        if (state != BOARD_ABSENT) {
            visit(context, &device.board);
        }
    }
    return true;
}

#else

bool daq_list(void (*visit)(void *context, const DaqBoard *board), void *context, Error *error) {
    (void)visit;
    (void)context;
    return fail(error, "this pulselock was built without comedilib: install it and build again");
}

#endif
