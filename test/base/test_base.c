#include "support/unit.h"

#include "base/os/clock.h"
#include "base/os/jobs.h"
#include "base/os/safe_file.h"
#include "base/random.h"
#include "base/span.h"
#include "base/text.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

TEST(printable_text_is_valid_utf8_on_one_line) {
    char text[16];
    text_copy_printable(text, sizeof text, "a\n\033[\xC2\x9B\xFF\xC3\xA9\xED\xA0\x80");
    assert_string_equal(text, "a  [ ?\xC3\xA9???");
    text_copy(text, 3, "a\xC3\xA9");
    assert_string_equal(text, "a");
}

TEST(letter_case_is_ignored_and_length_is_not) {
    assert_true(text_equals_ignoring_case("SpO2", "spo2"));
    assert_false(text_equals_ignoring_case("hr", "hrv") || text_equals_ignoring_case("hrv", "hr"));
    assert_true(text_starts_ignoring_case("HRV", "hr") && !text_starts_ignoring_case("h", "hr"));
    assert_true(text_occurs_in("nd", "a\0end", 5) && !text_occurs_in("nd", "a\0end", 4));
}

TEST(a_list_of_numbers_is_all_or_nothing) {
    double numbers[2];
    assert_int_equal(text_to_numbers("500, 3.27e2", numbers, 2), 2);
    assert_near(numbers[1], 327, 0);
    const char *const refused[] = {"", "5,", "1,2,3", "5 Hz", "nan", "1e999"};
    for (size_t i = 0; i < sizeof refused / sizeof refused[0]; i++) {
        assert_int_equal(text_to_numbers(refused[i], numbers, 2), 0);
    }
}

TEST(spans_join_and_are_described) {
    SpanList spans = {0};
    const Span added[] = {{1, 2}, {2.5, 3}, {10, 11}, {20, 21}, {30, 31}};
    for (size_t i = 0; i < sizeof added / sizeof added[0]; i++) {
        assert_true(spans_add(&spans, added[i], 1));
    }
    char text[128];
    spans_describe(&spans, text, sizeof text);
    assert_string_equal(
        text, "from 1.0 to 3.0 s, from 10.0 to 11.0 s, from 20.0 to 21.0 s and 1 more time");
    assert_true(spans_overlap(&spans, 9, 10.5));
    assert_false(spans_overlap(&spans, 11.1, 19.9));
    free(spans.items);
}

TEST(the_generator_gives_the_published_values_of_splitmix64) {
    Random random = {0};
    assert_true(random_bits(&random) == 0xE220A8397B1DCDAFU);
    assert_true(random_bits(&random) == 0x6E789E6AA1B965F4U);
}

static struct stat status_of(const char *path) {
    struct stat status = {0};
    assert_int_equal(lstat(path, &status), 0);
    return status;
}

TEST(a_file_is_replaced_whole_through_its_link_or_not_at_all) {
    const char *real = scratch_file("real.csv", "old", 3);
    const char *link = scratch_path("link.csv");
    assert_int_equal(symlink(real, link), 0);
    assert_int_equal(chmod(real, 0640), 0);
    SafeFile file;
    Error error;
    assert_true(safe_file_open(&file, link, &error));
    fputs("half", file.stream);
    safe_file_abandon(&file);
    assert_int_equal(status_of(real).st_size, 3);

    assert_true(safe_file_open(&file, link, &error));
    fputs("whole", file.stream);
    assert_true(safe_file_commit(&file, &error));
    assert_int_equal(status_of(real).st_size, 5);
    assert_int_equal(status_of(real).st_mode & 0777, 0640);
    assert_true(S_ISLNK(status_of(link).st_mode));
    assert_false(safe_file_spares(link, real, &error));
}

enum { JOB_COUNT = 3000 };

typedef struct {
    size_t squares[JOB_COUNT];
    size_t delivered, faults;
} Tally;

static void work(void *context, size_t index) {
    // The first is slow, so that the others run as far ahead as they may.
    clock_sleep_s(index == 0 ? 0.05 : 0);
    ((Tally *)context)->squares[index] = index * index;
}

static void tally(void *context, size_t index) {
    Tally *so_far = context;
    so_far->faults += index != so_far->delivered++ || so_far->squares[index] != index * index;
}

TEST(jobs_are_delivered_in_order_after_their_work) {
    static Tally counted;
    jobs_run(&(Jobs){JOB_COUNT, work, tally, &counted});
    assert_int_equal(counted.delivered, JOB_COUNT);
    assert_int_equal(counted.faults, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(printable_text_is_valid_utf8_on_one_line),
        cmocka_unit_test(letter_case_is_ignored_and_length_is_not),
        cmocka_unit_test(a_list_of_numbers_is_all_or_nothing),
        cmocka_unit_test(spans_join_and_are_described),
        cmocka_unit_test(the_generator_gives_the_published_values_of_splitmix64),
        cmocka_unit_test(a_file_is_replaced_whole_through_its_link_or_not_at_all),
        cmocka_unit_test(jobs_are_delivered_in_order_after_their_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
