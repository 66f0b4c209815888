#include "support/unit.h"

#include "base/os/feed.h"

TEST(whole_lines_come_back_across_the_wrap) {
    Feed *feed = feed_create(16);
    uint64_t place = 0;
    char text[10];
    size_t length = 0;
    for (int round = 0; round < 20; round++) {
        feed_append(feed, "first\nsecond\n", 13);
        assert_int_equal(feed_read(feed, &place, text, sizeof text, &length), FEED_MORE);
        assert_int_equal(length, 6);
        assert_memory_equal(text, "first\n", 6);
        assert_int_equal(feed_read(feed, &place, text, sizeof text, &length), FEED_MORE);
        assert_memory_equal(text, "second\n", 7);
    }
    feed_close(feed);
    assert_int_equal(feed_read(feed, &place, text, sizeof text, &length), FEED_ENDED);
    feed_destroy(feed);
}

TEST(a_reader_is_overtaken_one_byte_past_the_capacity) {
    Feed *feed = feed_create(4);
    char text[8];
    size_t length = 0;
    feed_append(feed, "abcde", 5);
    assert_int_equal(feed_read(feed, &(uint64_t){0}, text, sizeof text, &length), FEED_OVERTAKEN);
    assert_int_equal(length, 0);
    assert_int_equal(feed_read(feed, &(uint64_t){1}, text, sizeof text, &length), FEED_MORE);
    assert_memory_equal(text, "bcde", 4);
    feed_destroy(feed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_lines_come_back_across_the_wrap),
        cmocka_unit_test(a_reader_is_overtaken_one_byte_past_the_capacity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
