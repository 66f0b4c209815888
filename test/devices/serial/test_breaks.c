// Breaks in a serial stream: old rows, a board that restarts, and a computer that is suspended.
#include "support/unit.h"

#include "base/os/clock.h"
#include "devices/serial/serial.h"
#include "devices/suspend.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

enum { RATE_HZ = 200, FIRST_VALUE = 100000, SUSPEND_S = 30 };

// Each sample is FIRST_VALUE plus its number since the port was opened, which shows its true time.
typedef struct {
    bool has_times;
    const char *stale; // waits in the adapter when the port is opened
    double boot_s;     // the silence that follows
    _Atomic long restart_row;
    atomic_bool stops;
    int master;
    pthread_t thread;
} Board;

static Error error;
static _Atomic double suspended_s;

// Takes the place of the library's function.
double suspend_total_s(void) {
    return suspended_s;
}

static void print_row(const Board *board, long row) {
    long restart_row = board->restart_row;
    long since_start = restart_row > 0 && row >= restart_row ? row - restart_row - RATE_HZ : row;
    if (!board->has_times) {
        dprintf(board->master, "%ld\r\n", FIRST_VALUE + row);
    } else if (since_start >= 0) {
        dprintf(board->master, "time_ms=%ld, ir=%ld\r\n", 40 + since_start * 1000 / RATE_HZ,
                FIRST_VALUE + row);
    }
}

static void *run_board(void *context) {
    Board *board = context;
    struct termios settings;
    while (tcgetattr(board->master, &settings) == 0 && (settings.c_lflag & ICANON) != 0) {
        clock_sleep_s(0.002);
    }
    dprintf(board->master, "%s", board->stale != NULL ? board->stale : "");
    clock_sleep_s(board->boot_s);
    double start_s = clock_now_s();
    double slept_s = suspended_s;
    for (long row = 0; !board->stops; clock_sleep_s(0.004)) {
        double asleep_s = suspended_s - slept_s;
        row += lround(asleep_s * RATE_HZ);
        start_s -= asleep_s;
        slept_s += asleep_s;
        while ((double)row < (clock_now_s() - start_s) * RATE_HZ) {
            print_row(board, row++);
        }
    }
    return NULL;
}

static Source *plug_in(Board *board) {
    char path[64];
    board->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    assert_int_equal(grantpt(board->master) | unlockpt(board->master), 0);
    assert_int_equal(ptsname_r(board->master, path, sizeof path), 0);
    assert_int_equal(pthread_create(&board->thread, NULL, run_board, board), 0);
    Source *source =
        serial_open(path, &(FileOptions){.rate_hz = board->has_times ? 0 : RATE_HZ}, &error);
    assert_non_null(source);
    assert_near(source->info.rate_hz, RATE_HZ, 0.1);
    return source;
}

static void unplug(Board *board, Source *source) {
    board->stops = true;
    pthread_join(board->thread, NULL);
    source_close(source);
    close(board->master);
}

static float read_sample(Source *source) {
    float sample = 0;
    size_t count = 0;
    assert_true(source_read_fully(source, &sample, 1, &count, &error));
    return sample;
}

// Reads on after `first`. Each sample must be at its true time, and the rest count as the gap.
static double read_gap_s(Source *source, float first, double duration_s, double tolerance_s) {
    assert_between(first - FIRST_VALUE, 0, 2 * RATE_HZ);
    long missing = 0;
    for (long frame = 1; frame < lround(duration_s * RATE_HZ); frame++) {
        float sample = read_sample(source);
        if (isnan(sample)) {
            missing++;
        } else {
            assert_near(sample - first, frame, tolerance_s * RATE_HZ);
        }
    }
    return (double)missing / RATE_HZ;
}

TEST(old_rows_with_a_cut_time_are_dropped_before_the_boards_restart) {
    static char stale[2048] = "time_ms=81, ir=7\r\n";
    for (int row = 0, size = 18; row < 60; row++) {
        size += sprintf(stale + size, "time_ms=%d, ir=7\r\n", 812345 + row * 1000 / RATE_HZ);
    }
    // An Arduino's boot loader takes a second or more, and other boards start at once.
    for (int boot_s = 0; boot_s <= 1; boot_s++) {
        static Board board;
        board = (Board){.has_times = true, .stale = stale, .boot_s = boot_s};
        Source *source = plug_in(&board);
        assert_near(read_gap_s(source, read_sample(source), 1, 0), 0, 0);
        unplug(&board, source);
    }
}

TEST(old_rows_without_times_are_dropped) {
    static char stale[1024];
    for (int row = 0, size = 0; row < 100; row++) {
        size += sprintf(stale + size, "%d\r\n", FIRST_VALUE - 500 + row);
    }
    static Board board = {.stale = stale};
    Source *source = plug_in(&board);
    assert_near(read_gap_s(source, read_sample(source), 1, 0), 0, 0);
    unplug(&board, source);
}

TEST(a_restart_during_the_run_is_a_gap_of_its_length) {
    static Board board = {.has_times = true};
    Source *source = plug_in(&board);
    board.restart_row = 2 * RATE_HZ;
    assert_near(read_gap_s(source, read_sample(source), 3.5, 0.3), 1, 0.3);
    unplug(&board, source);
}

TEST(a_suspend_is_a_gap_of_its_length_with_or_without_times) {
    for (int has_times = 0; has_times <= 1; has_times++) {
        static Board board;
        board = (Board){.has_times = has_times};
        Source *source = plug_in(&board);
        assert_near(read_gap_s(source, read_sample(source), 1, 0), 0, 0);
        float last = read_sample(source);
        suspended_s = suspended_s + SUSPEND_S;
        assert_near(read_gap_s(source, last, SUSPEND_S + 1.5, 0.3), SUSPEND_S, 0.5);
        unplug(&board, source);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(old_rows_with_a_cut_time_are_dropped_before_the_boards_restart),
        cmocka_unit_test(old_rows_without_times_are_dropped),
        cmocka_unit_test(a_restart_during_the_run_is_a_gap_of_its_length),
        cmocka_unit_test(a_suspend_is_a_gap_of_its_length_with_or_without_times),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
