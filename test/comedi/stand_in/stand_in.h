// Simulated DAQ boards, linked into the program in place of the comedilib calls that would reach
// the kernel. comedilib's own code still reads calibration files and converts samples.
//
// The environment sets up the bench:
//   STAND_IN_BOARD        a row of boards.c, which appears as /dev/comedi0
//   STAND_IN_CARRIERS     "RED,IR" in Hz (default 500,327); "0,0" is steady light
//   STAND_IN_DIVIDER      the upper resistor of a divider over 1 kOhm, in kOhm (default 0)
//   STAND_IN_FLOATING     if set, the amplifiers float, and only a differential input reads them
//   STAND_IN_CALIBRATION  the board's calibration file
#pragma once

#include <comedilib.h>
#include <pthread.h>
#include <stdbool.h>

enum { MOST_RANGES = 4, MOST_LISTED = 16 };

typedef enum {
    LIST_ANY,
    LIST_SORTED,       // any list is accepted, and scanned in rising order
    LIST_FROM_ZERO,    // 0, 1, 2 and so on
    LIST_IN_A_ROW,     // n, n + 1 and so on
    LIST_PAIRS_IN_ROW, // the same, but a differential channel is even and takes two inputs
} ListRule;

typedef struct {
    const char *row, *name, *driver;
    int flags, input_count;
    lsampl_t top_code;
    comedi_range ranges[MOST_RANGES];
    unsigned start_triggers, scan_triggers, convert_triggers;
    ListRule list_rule;
    // What the command test allows. The least scan period is the one for two channels.
    unsigned least_scan_ns, least_convert_ns, most_convert_ns;
    unsigned tick_ns;
    bool rounds_down;
    bool has_two_counters; // a period is the product of two counts of 2 or more
    // What the running board does, where that differs.
    unsigned block_samples; // it delivers so many at once, unless it is to wake at each scan
    double true_tick_ns;
    double excess_speed; // as a share
    double gain_error;   // as a share, until it is calibrated
} Board;

struct comedi_t_struct {
    Board board;
    bool is_trimmed;
    comedi_cmd command;
    unsigned channel_list[MOST_LISTED];
    int sockets[2]; // the program reads the first
    bool is_running;
    pthread_t thread;
};

// NULL if there is no such row.
const Board *board_find(const char *row);

// As a driver's command test: 0, or the first of its five steps that found or corrected a fault.
int board_test_command(const Board *board, comedi_cmd *command);

// The rate at which the board really scans under this command.
double board_true_rate_hz(const Board *board, const comedi_cmd *command);

// A thread's function: samples a simulated finger in real time, until the socket is shut.
void *stream_finger(void *handle);
