// The calls of comedilib that the program makes on a board, answered from a row of boards.c.
#include "comedi/stand_in/stand_in.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

// A board here has one subdevice, whose channels are all alike.
#define IGNORED __attribute__((unused))
#define SUBDEVICE IGNORED unsigned subdevice
#define CHANNEL IGNORED unsigned channel

enum { BUFFER_BYTES = 2048 * 1024 };

static int last_error;

static int refuse(int cause) {
    last_error = cause;
    return -1;
}

int comedi_errno(void) {
    return last_error;
}

comedi_t *comedi_open(const char *path) {
    const Board *board = board_find(getenv("STAND_IN_BOARD"));
    if (board == NULL || strcmp(path, "/dev/comedi0") != 0) {
        refuse(ENOENT);
        return NULL;
    }
    comedi_t *handle = calloc(1, sizeof *handle);
    if (handle == NULL || socketpair(AF_UNIX, SOCK_STREAM, 0, handle->sockets) != 0) {
        abort();
    }
    handle->board = *board;
    return handle;
}

int comedi_close(comedi_t *handle) {
    shutdown(handle->sockets[0], SHUT_RDWR);
    if (handle->is_running) {
        pthread_join(handle->thread, NULL);
    }
    close(handle->sockets[0]);
    close(handle->sockets[1]);
    free(handle);
    return 0;
}

int comedi_fileno(comedi_t *handle) {
    return handle->sockets[0];
}

const char *comedi_get_board_name(comedi_t *handle) {
    return handle->board.name;
}

const char *comedi_get_driver_name(comedi_t *handle) {
    return handle->board.driver;
}

int comedi_get_n_subdevices(IGNORED comedi_t *handle) {
    return 1;
}

int comedi_get_read_subdevice(IGNORED comedi_t *handle) {
    return 0;
}

int comedi_get_subdevice_type(IGNORED comedi_t *handle, SUBDEVICE) {
    return COMEDI_SUBD_AI;
}

int comedi_get_subdevice_flags(comedi_t *handle, SUBDEVICE) {
    return handle->board.flags | SDF_READABLE | SDF_CMD_READ;
}

int comedi_get_n_channels(comedi_t *handle, SUBDEVICE) {
    return handle->board.input_count;
}

lsampl_t comedi_get_maxdata(comedi_t *handle, SUBDEVICE, CHANNEL) {
    return handle->board.top_code;
}

int comedi_get_n_ranges(comedi_t *handle, SUBDEVICE, CHANNEL) {
    int count = 0;
    while (count < MOST_RANGES && handle->board.ranges[count].max > 0) {
        count++;
    }
    return count;
}

comedi_range *comedi_get_range(comedi_t *handle, SUBDEVICE, CHANNEL, unsigned range) {
    return &handle->board.ranges[range];
}

int comedi_get_buffer_size(IGNORED comedi_t *handle, SUBDEVICE) {
    return BUFFER_BYTES;
}

int comedi_get_max_buffer_size(IGNORED comedi_t *handle, SUBDEVICE) {
    return BUFFER_BYTES;
}

char *comedi_get_default_calibration_path(IGNORED comedi_t *handle) {
    const char *path = getenv("STAND_IN_CALIBRATION");
    return path != NULL ? strdup(path) : NULL;
}

int comedi_apply_parsed_calibration(comedi_t *handle, SUBDEVICE, CHANNEL, unsigned range,
                                    IGNORED unsigned reference,
                                    const comedi_calibration_t *calibration) {
    for (unsigned i = 0; i < calibration->num_settings; i++) {
        const comedi_calibration_setting_t *setting = &calibration->settings[i];
        if (setting->num_caldacs > 0 && (setting->num_ranges == 0 || setting->ranges[0] == range)) {
            handle->is_trimmed = true;
            return 0;
        }
    }
    return refuse(EINVAL);
}

int comedi_get_hardcal_converter(comedi_t *handle, SUBDEVICE, CHANNEL, unsigned range,
                                 IGNORED enum comedi_conversion_direction direction,
                                 comedi_polynomial_t *polynomial) {
    const comedi_range *ends = &handle->board.ranges[range];
    *polynomial = (comedi_polynomial_t){
        .coefficients = {ends->min, (ends->max - ends->min) / handle->board.top_code}, .order = 1};
    return 0;
}

int comedi_command_test(comedi_t *handle, comedi_cmd *command) {
    return board_test_command(&handle->board, command);
}

int comedi_get_cmd_src_mask(comedi_t *handle, SUBDEVICE, comedi_cmd *command) {
    *command = (comedi_cmd){.start_src = TRIG_ANY,
                            .scan_begin_src = TRIG_ANY,
                            .convert_src = TRIG_ANY,
                            .scan_end_src = TRIG_ANY,
                            .stop_src = TRIG_ANY};
    board_test_command(&handle->board, command);
    return 0;
}

static int start(comedi_t *handle) {
    handle->is_running = pthread_create(&handle->thread, NULL, stream_finger, handle) == 0;
    return handle->is_running ? 0 : refuse(ENOMEM);
}

int comedi_command(comedi_t *handle, comedi_cmd *command) {
    if (handle->is_running || board_test_command(&handle->board, command) != 0) {
        return refuse(handle->is_running ? EBUSY : EAGAIN);
    }
    handle->command = *command;
    memcpy(handle->channel_list, command->chanlist, command->chanlist_len * sizeof(unsigned));
    return command->start_src == TRIG_NOW ? start(handle) : 0;
}

int comedi_internal_trigger(comedi_t *handle, SUBDEVICE, unsigned number) {
    const comedi_cmd *command = &handle->command;
    return command->start_src == TRIG_INT && number == command->start_arg && !handle->is_running
               ? start(handle)
               : refuse(EAGAIN);
}

// The boards that can be polled are simulated as delivering without it.
int comedi_poll(IGNORED comedi_t *handle, SUBDEVICE) {
    return 0;
}
