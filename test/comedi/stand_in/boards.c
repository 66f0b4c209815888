// One row for each board, with the limits and quirks of its driver in Linux 6.1, and the command
// test that follows from them. Ranges narrower than the bench needs are mostly left out.
#include "comedi/stand_in/stand_in.h"

#include "base/array.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BIPOLAR(volts)                                                                             \
    { -(volts), volts, UNIT_volt }
#define UNIPOLAR(volts)                                                                            \
    { 0, volts, UNIT_volt }

#define USB_TIMING                                                                                 \
    .start_triggers = TRIG_NOW | TRIG_INT, .scan_triggers = TRIG_TIMER,                            \
    .convert_triggers = TRIG_NOW, .rounds_down = true
#define HIGH_SPEED USB_TIMING, .least_scan_ns = 250000, .tick_ns = 125000, .true_tick_ns = 250000
#define FULL_SPEED USB_TIMING, .least_scan_ns = 1000000, .tick_ns = 1000000

#define USBDUX                                                                                     \
    "usbdux", "usbdux", SDF_GROUND, 8, 0xFFF,                                                      \
        .ranges = {BIPOLAR(4.096), BIPOLAR(2.048), UNIPOLAR(4.096), UNIPOLAR(2.048)}
#define SIGMA                                                                                      \
    "usbduxsigma", "usbduxsigma", SDF_GROUND | SDF_LSAMPL, 16, 0xFFFFFF,                           \
        .ranges = {BIPOLAR(1.333333)}, .list_rule = LIST_SORTED

#define NI_FLAGS (SDF_GROUND | SDF_COMMON | SDF_DIFF)
#define NI_TIMING                                                                                  \
    .scan_triggers = TRIG_TIMER | TRIG_EXT, .convert_triggers = TRIG_TIMER | TRIG_EXT,             \
    .most_convert_ns = 50 * 0xFFFF, .tick_ns = 50
#define PCI_6221                                                                                   \
    "pci-6221", "ni_pcimio", NI_FLAGS | SDF_SOFT_CALIBRATED, 16, 0xFFFF,                           \
        .ranges = {BIPOLAR(10), BIPOLAR(5), BIPOLAR(1), BIPOLAR(0.2)}, NI_TIMING,                  \
        .least_convert_ns = 4000, .gain_error = 0.02

#define DAS_16_TIMING                                                                              \
    .start_triggers = TRIG_NOW, .scan_triggers = TRIG_FOLLOW,                                      \
    .convert_triggers = TRIG_TIMER | TRIG_EXT, .list_rule = LIST_IN_A_ROW,                         \
    .least_convert_ns = 15000, .tick_ns = 1000, .has_two_counters = true

static const Board BOARDS[] = {
    {"usbdux", USBDUX, HIGH_SPEED},
    {"usbdux-full-speed", USBDUX, FULL_SPEED},
    // Not from the driver: its maker warns that on USB 3 it may run at twice its rate.
    {"usbdux-usb3", USBDUX, HIGH_SPEED, .excess_speed = 1},
    {"sigma", SIGMA, HIGH_SPEED},
    {"sigma-full-speed", SIGMA, FULL_SPEED},
    {"fast", "usbduxfast", "usbduxfast", SDF_GROUND, 16, 0x1000,
     .ranges = {BIPOLAR(0.75), BIPOLAR(0.5)}, .start_triggers = TRIG_NOW | TRIG_EXT | TRIG_INT,
     .scan_triggers = TRIG_FOLLOW, .convert_triggers = TRIG_TIMER, .list_rule = LIST_FROM_ZERO,
     .least_convert_ns = 300, .most_convert_ns = 16666, .tick_ns = 1, .true_tick_ns = 1000.0 / 30},
    {"pci-6024e", "pci-6024e", "ni_pcimio", NI_FLAGS, 16, 0xFFF,
     .ranges = {BIPOLAR(10), BIPOLAR(5), BIPOLAR(0.5), BIPOLAR(0.05)},
     .start_triggers = TRIG_NOW | TRIG_INT | TRIG_EXT, NI_TIMING, .least_convert_ns = 5000,
     .gain_error = 0.02},
    {"pci-6221", PCI_6221, .start_triggers = TRIG_NOW | TRIG_INT | TRIG_EXT},
    // Invented: every board above and below can also start at once.
    {"trigger-only", PCI_6221, .start_triggers = TRIG_INT | TRIG_EXT},
    {"pci-das1200", "pci-das1200", "cb_pcidas", SDF_GROUND | SDF_DIFF, 16, 0xFFF,
     .ranges = {BIPOLAR(10), BIPOLAR(5), UNIPOLAR(10), UNIPOLAR(5)},
     .start_triggers = TRIG_NOW | TRIG_EXT, .scan_triggers = TRIG_FOLLOW | TRIG_TIMER | TRIG_EXT,
     .convert_triggers = TRIG_TIMER | TRIG_NOW | TRIG_EXT, .list_rule = LIST_IN_A_ROW,
     .least_convert_ns = 3200, .tick_ns = 100, .has_two_counters = true, .block_samples = 512},
    // Switches set its range and its kind of input. The driver knows the range only if told.
    {"das-16", "das-16", "das16", SDF_DIFF, 8, 0xFFF, .ranges = {BIPOLAR(5)}, DAS_16_TIMING},
    {"das-16-no-range", "das-16", "das16", SDF_GROUND, 16, 0xFFF, .ranges = {{0, 1, UNIT_none}},
     DAS_16_TIMING},
    {"pci-1710", "pci1710", "adv_pci1710", SDF_GROUND | SDF_DIFF, 16, 0xFFF,
     .ranges = {BIPOLAR(5), BIPOLAR(2.5), BIPOLAR(10), UNIPOLAR(5)},
     .start_triggers = TRIG_NOW | TRIG_EXT, .scan_triggers = TRIG_FOLLOW,
     .convert_triggers = TRIG_TIMER | TRIG_EXT, .list_rule = LIST_PAIRS_IN_ROW,
     .least_convert_ns = 10000, .tick_ns = 100, .has_two_counters = true, .block_samples = 2048},
};

const Board *board_find(const char *row) {
    for (size_t i = 0; row != NULL && i < COUNT_OF(BOARDS); i++) {
        if (strcmp(BOARDS[i].row, row) == 0) {
            return &BOARDS[i];
        }
    }
    return NULL;
}

// Each of these helpers corrects a field, and tells whether it had to.
static bool set(unsigned *field, unsigned value) {
    bool differs = *field != value;
    *field = value;
    return differs;
}

static bool keep_triggers(unsigned *field, unsigned offered) {
    return set(field, *field & offered) || *field == 0;
}

static bool limit(unsigned *field, unsigned least, unsigned most) {
    return set(field, *field < least ? least : most > 0 && *field > most ? most : *field);
}

static bool is_prime(unsigned number) {
    unsigned divisor = 2;
    while (divisor * divisor <= number && number % divisor != 0) {
        divisor++;
    }
    return divisor * divisor > number;
}

static bool round_period(const Board *board, unsigned *period_ns) {
    double exact = (double)*period_ns / board->tick_ns;
    unsigned ticks = board->rounds_down ? floor(exact) : round(exact);
    if (board->has_two_counters && is_prime(ticks)) {
        ticks = exact > ticks ? ticks + 1 : ticks - 1;
    }
    return set(period_ns, ticks * board->tick_ns);
}

static bool takes_list(const Board *board, const comedi_cmd *command) {
    const unsigned *list = command->chanlist;
    bool is_paired = board->list_rule == LIST_PAIRS_IN_ROW && CR_AREF(list[0]) == AREF_DIFF;
    unsigned first = board->list_rule == LIST_FROM_ZERO ? 0 : CR_CHAN(list[0]);
    for (unsigned i = 0; board->list_rule >= LIST_FROM_ZERO && i < command->chanlist_len; i++) {
        if (CR_CHAN(list[i]) != first + (is_paired ? 2 * i : i) ||
            (is_paired && i > 0 && CR_CHAN(list[i]) % 2 != 0)) {
            return false;
        }
    }
    return true;
}

// A board has one timer for scans or for conversions, unless it offers nothing but both.
static bool has_sound_triggers(const Board *board, const comedi_cmd *command) {
    unsigned timer_count =
        (command->scan_begin_src == TRIG_TIMER) + (command->convert_src == TRIG_TIMER);
    bool needs_both =
        !(board->scan_triggers & TRIG_FOLLOW) && !(board->convert_triggers & TRIG_NOW);
    return __builtin_popcount(command->start_src) == 1 && command->stop_src == TRIG_NONE &&
           timer_count == (needs_both ? 2 : 1);
}

int board_test_command(const Board *board, comedi_cmd *command) {
    int faults = keep_triggers(&command->start_src, board->start_triggers);
    faults += keep_triggers(&command->scan_begin_src, board->scan_triggers);
    faults += keep_triggers(&command->convert_src, board->convert_triggers);
    faults += keep_triggers(&command->scan_end_src, TRIG_COUNT);
    faults += keep_triggers(&command->stop_src, TRIG_COUNT | TRIG_NONE);
    if (faults > 0 || !has_sound_triggers(board, command)) {
        return faults > 0 ? 1 : 2;
    }
    if (command->chanlist == NULL) {
        fputs("stand-in: a command without its channel list crashes the PCI-1710's driver\n",
              stderr);
        abort();
    }
    bool times_scans = command->scan_begin_src == TRIG_TIMER;
    bool times_conversions = command->convert_src == TRIG_TIMER;
    unsigned *scan_ns = &command->scan_begin_arg;
    unsigned *convert_ns = &command->convert_arg;
    faults += set(&command->scan_end_arg, command->chanlist_len);
    faults += times_scans ? limit(scan_ns, board->least_scan_ns, 0) : set(scan_ns, 0);
    faults +=
        times_conversions && limit(convert_ns, board->least_convert_ns, board->most_convert_ns);
    if (faults > 0) {
        return 3;
    }
    faults += times_scans && round_period(board, scan_ns);
    faults += times_conversions && round_period(board, convert_ns);
    faults += times_scans && limit(scan_ns, *convert_ns * command->chanlist_len, 0);
    return faults > 0 ? 4 : takes_list(board, command) ? 0 : 5;
}

double board_true_rate_hz(const Board *board, const comedi_cmd *command) {
    bool times_scans = command->scan_begin_src == TRIG_TIMER;
    double period_ns = times_scans ? command->scan_begin_arg : command->convert_arg;
    if (board->true_tick_ns > 0) {
        period_ns = floor(period_ns / board->true_tick_ns) * board->true_tick_ns;
    }
    return (1 + board->excess_speed) * 1e9 / period_ns / (times_scans ? 1 : command->chanlist_len);
}
