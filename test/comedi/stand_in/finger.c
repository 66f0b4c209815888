// What a simulated board samples: two photodiodes behind a finger at 72 bpm with R = 0.7.
#include "comedi/stand_in/stand_in.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum { MOST_SENT = 4096 };

static const double BEAT_S = 60.0 / 72;
static const double DEPTHS[2] = {0.028, 0.04};
// The two photodiodes differ in their room light, so that a test can tell them apart.
static const double ROOM_V[2] = {0.8, 1.0};
static const double FACING_LED_V = 2.4, OTHER_LED_V = 0.3;
static const double WAKE_EVERY_S = 0.004;

typedef struct {
    const comedi_t *handle;
    double rate_hz, carriers_hz[2], divider;
    bool is_floating;
    unsigned scanned[MOST_LISTED];
} Bench;

static double photodiode_v(const Bench *bench, unsigned photodiode, double time_s) {
    double rise = fmod(time_s, BEAT_S) / 0.13;
    double blood = rise * rise * exp(2 - 2 * rise);
    double volts = ROOM_V[photodiode];
    for (unsigned led = 0; led < 2; led++) {
        // An LED conducts one way only.
        double light = fmax(cos(2 * M_PI * bench->carriers_hz[led] * time_s), 0);
        volts +=
            (led == photodiode ? FACING_LED_V : OTHER_LED_V) * light * (1 - DEPTHS[led] * blood);
    }
    return volts;
}

static lsampl_t sample(const Bench *bench, uint64_t index) {
    const Board *board = &bench->handle->board;
    unsigned count = bench->handle->command.chanlist_len;
    unsigned entry = bench->scanned[index % count];
    uint64_t scan = index / count;
    bool is_differential = CR_AREF(entry) == AREF_DIFF;
    if (bench->is_floating && !is_differential) {
        return board->top_code;
    }
    bool is_paired = is_differential && board->list_rule == LIST_PAIRS_IN_ROW;
    unsigned photodiode = CR_CHAN(entry) / (is_paired ? 2 : 1);
    double volts = photodiode < 2 ? photodiode_v(bench, photodiode, scan / bench->rate_hz) : 0;
    volts *= (bench->handle->is_trimmed ? 1 : 1 + board->gain_error) / (1 + bench->divider);
    const comedi_range *range = &board->ranges[CR_RANGE(entry)];
    double share = (volts - range->min) / (range->max - range->min);
    return lround(fmin(fmax(share, 0), 1) * board->top_code);
}

static int by_channel(const void *a, const void *b) {
    return (int)CR_CHAN(*(const unsigned *)a) - (int)CR_CHAN(*(const unsigned *)b);
}

static Bench set_up_bench(const comedi_t *handle) {
    Bench bench = {handle, board_true_rate_hz(&handle->board, &handle->command),
                   .is_floating = getenv("STAND_IN_FLOATING") != NULL};
    const char *text = getenv("STAND_IN_CARRIERS");
    text_to_numbers(text != NULL ? text : "500,327", bench.carriers_hz, 2);
    text = getenv("STAND_IN_DIVIDER");
    text_to_numbers(text != NULL ? text : "0", &bench.divider, 1);
    memcpy(bench.scanned, handle->channel_list, sizeof bench.scanned);
    if (handle->board.list_rule == LIST_SORTED) {
        qsort(bench.scanned, handle->command.chanlist_len, sizeof *bench.scanned, by_channel);
    }
    return bench;
}

static bool send_samples(const Bench *bench, uint64_t first, size_t count) {
    sampl_t narrow[MOST_SENT];
    lsampl_t wide[MOST_SENT];
    for (size_t i = 0; i < count; i++) {
        narrow[i] = wide[i] = sample(bench, first + i);
    }
    bool is_wide = bench->handle->board.flags & SDF_LSAMPL;
    return send(bench->handle->sockets[1], is_wide ? (void *)wide : narrow,
                count * (is_wide ? sizeof *wide : sizeof *narrow), MSG_NOSIGNAL) >= 0;
}

void *stream_finger(void *handle) {
    Bench bench = set_up_bench(handle);
    const comedi_cmd *command = &bench.handle->command;
    size_t block =
        command->flags & CMDF_WAKE_EOS ? 1 : size_max(bench.handle->board.block_samples, 1);
    double start_s = clock_now_s();
    for (uint64_t sent = 0;;) {
        uint64_t taken = (clock_now_s() - start_s) * bench.rate_hz * command->chanlist_len;
        size_t count = size_min(taken - taken % block - sent, MOST_SENT);
        if (!send_samples(&bench, sent, count)) {
            return NULL;
        }
        sent += count;
        clock_sleep_s(count < MOST_SENT ? WAKE_EVERY_S : 0);
    }
}
