// A board on a pseudo-terminal, and a remote station on standard input.
#include "support/unit.h"

#include "base/os/clock.h"
#include "devices/serial/serial.h"
#include "support/reading.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { RATE_HZ = 200, CYCLE = 50 };

typedef enum { PRINTS_TEXT, PRINTS_FRAMES, PRINTS_AT_115200, PRINTS_NO_FINGER } Habit;

typedef struct {
    int master;
    char path[64];
    _Atomic Habit habit;
    atomic_bool stops;
    pthread_t thread;
} Board;

static Error error;

// Rises and falls by 1, so that a lost or repeated sample shows.
static int level(long row) {
    return 2000 + abs((int)(row % (2L * CYCLE)) - CYCLE);
}

static void print_sample(const Board *board, long row) {
    struct termios settings;
    Habit habit = board->habit;
    // Like a real board, it is heard only once the port has been set up.
    if (tcgetattr(board->master, &settings) != 0 || settings.c_lflag & ICANON) {
        return;
    }
    if (habit == PRINTS_AT_115200 && cfgetispeed(&settings) != B115200) {
        dprintf(board->master, "\xF8\x80\xE6\x98");
    } else if (habit == PRINTS_NO_FINGER) {
        dprintf(board->master, "%s", row % 20 == 0 ? "No finger\r\n" : "");
    } else {
        dprintf(board->master, habit == PRINTS_FRAMES ? "B%04d;%04d;" : "red=%d, ir=%d\r\n",
                level(row), level(row) + 1000);
    }
}

// Keeps to its clock however late it is woken.
static void *run_board(void *context) {
    Board *board = context;
    double start_s = clock_now_s();
    for (long row = 0; !board->stops; clock_sleep_s(0.004)) {
        while ((double)row < (clock_now_s() - start_s) * RATE_HZ) {
            print_sample(board, row++);
        }
    }
    return NULL;
}

static void plug_in(Board *board, Habit habit) {
    *board = (Board){.master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK), .habit = habit};
    assert_int_equal(grantpt(board->master) | unlockpt(board->master), 0);
    assert_int_equal(ptsname_r(board->master, board->path, sizeof board->path), 0);
    assert_int_equal(pthread_create(&board->thread, NULL, run_board, board), 0);
}

static void unplug(Board *board) {
    board->stops = true;
    pthread_join(board->thread, NULL);
    close(board->master);
}

static void assert_unbroken(Source *source, double step) {
    float frames[2 * RATE_HZ];
    size_t count = 0;
    assert_true(source_read_fully(source, frames, RATE_HZ, &count, &error));
    for (size_t i = 1; i < RATE_HZ; i++) {
        assert_near(fabs((double)frames[2 * i] - frames[2 * i - 2]), step, step / 100);
        assert_near(frames[2 * i + 1] - frames[2 * i], 1000 * step, step / 100);
    }
}

static void assert_fails_with(Source *source, const char *cause) {
    float frames[2 * RATE_HZ];
    size_t count = 0;
    ReadStatus status = READ_MORE;
    while (status == READ_MORE) {
        status = source_read(source, frames, RATE_HZ, &count, &error);
    }
    assert_int_equal(status, READ_FAILED);
    assert_non_null(strstr(error.message, cause));
    source_close(source);
}

TEST(the_rate_is_measured_and_an_unplugged_board_is_named) {
    static Board board;
    plug_in(&board, PRINTS_TEXT);
    Source *source = serial_open(board.path, &(FileOptions){0}, &error);
    assert_non_null(source);
    assert_near(source->info.rate_hz, RATE_HZ, 0.05 * RATE_HZ);
    assert_non_null(strstr(source->info.rate_from, "clock"));
    assert_string_equal(source->info.channels[1].name, "ir");
    assert_unbroken(source, 1);
    assert_null(serial_open(board.path, &(FileOptions){0}, &error));
    assert_non_null(strstr(error.message, "another program"));
    unplug(&board);
    assert_fails_with(source, "unplugged");
}

TEST(frames_are_detected_at_the_named_baud_rate) {
    static Board board;
    plug_in(&board, PRINTS_FRAMES);
    char port[80];
    snprintf(port, sizeof port, "%s:57600", board.path);
    Source *source = serial_open(port, &(FileOptions){.rate_hz = RATE_HZ}, &error);
    assert_non_null(source);
    assert_string_equal(source->info.format, "serial stream, frames, 57600 baud");
    assert_unbroken(source, 0.001);
    source_close(source);
    unplug(&board);
}

TEST(a_silent_port_is_named_after_its_last_sample) {
    static Board board;
    plug_in(&board, PRINTS_TEXT);
    Source *source = serial_open(board.path, &(FileOptions){.rate_hz = RATE_HZ}, &error);
    assert_non_null(source);
    board.stops = true;
    pthread_join(board.thread, NULL);
    dprintf(board.master, "red=2025, ir=4321\r\n");
    float frame[2] = {0};
    for (size_t count = 0; source_read(source, frame, 1, &count, &error) == READ_MORE;) {
    }
    assert_near(frame[1], 4321, 0);
    assert_non_null(strstr(error.message, "silent"));
    source_close(source);
    close(board.master);
}

TEST(the_baud_rate_is_found_and_a_pause_is_a_gap) {
    static Board board;
    plug_in(&board, PRINTS_AT_115200);
    Source *source = serial_open(board.path, &(FileOptions){.rate_hz = RATE_HZ}, &error);
    assert_non_null(source);
    assert_non_null(strstr(source->info.format, "115200 baud"));
    board.habit = PRINTS_NO_FINGER;
    for (size_t missing = 0; missing < RATE_HZ;) {
        float frame[2];
        size_t count = 0;
        assert_true(source_read_fully(source, frame, 1, &count, &error));
        missing += isnan(frame[0]) != 0;
    }
    source_close(source);
    unplug(&board);
}

TEST(what_is_no_port_is_named) {
    static const char *const CASES[][2] = {{"/dev/null", "no serial port"},
                                           {"/dev/no-such-port:9600", "plug the board in"},
                                           {"/dev/null:12", "115200"},
                                           {"", "needs a port"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_null(serial_open(CASES[i][0], &(FileOptions){0}, &error));
        assert_non_null(strstr(error.message, CASES[i][1]));
    }
}

static Source *open_standard_input(Text *text) {
    int descriptor = open(scratch_file("piped", text->items, text->count), O_RDONLY);
    assert_int_equal(dup2(descriptor, STDIN_FILENO), STDIN_FILENO);
    close(descriptor);
    free(text->items);
    return serial_open("-", &(FileOptions){0}, &error);
}

TEST(a_remote_station_takes_its_rate_and_its_gaps_from_the_times) {
    Text text = {0};
    text_add(&text, "time_s,red,ir\n");
    for (int row = 0; row < 1000; row += row == 499 ? 101 : 1) {
        text_add(&text, row < 300 ? "%.2f,,\n" : "%.2f,%d,1\n", 12.34 + 0.01 * row, level(row));
    }
    Source *source = open_standard_input(&text);
    assert_non_null(source);
    assert_near(source->info.rate_hz, 100, 0);
    float frames[2 * 1001];
    size_t count = 0;
    assert_true(source_read_fully(source, frames, 1001, &count, &error));
    assert_int_equal(count, 1000);
    for (int row = 0; row < 1000; row++) {
        bool is_missing = row < 300 || (row >= 500 && row < 600);
        assert_true(is_missing ? isnan(frames[2 * row]) : frames[2 * row] == (float)level(row));
    }
    source_close(source);
}

TEST(a_saved_stream_has_no_pace_to_measure) {
    Text text = {0};
    for (int row = 0; row < 1000; row++) {
        text_add(&text, "%d\n", level(row));
    }
    assert_null(open_standard_input(&text));
    assert_non_null(strstr(error.message, "give --rate"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rate_is_measured_and_an_unplugged_board_is_named),
        cmocka_unit_test(frames_are_detected_at_the_named_baud_rate),
        cmocka_unit_test(a_silent_port_is_named_after_its_last_sample),
        cmocka_unit_test(the_baud_rate_is_found_and_a_pause_is_a_gap),
        cmocka_unit_test(what_is_no_port_is_named),
        cmocka_unit_test(a_remote_station_takes_its_rate_and_its_gaps_from_the_times),
        cmocka_unit_test(a_saved_stream_has_no_pace_to_measure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
