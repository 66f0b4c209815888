#include "base/array.h"
#include "base/random.h"
#include "dsp/envelope.h"
#include "support/unit.h"

#include <stdlib.h>

enum { FRAMES = 100003, CHANNELS = 3 };

static float frames[FRAMES][CHANNELS];

static void reduce(size_t count, size_t block, PointList lists[CHANNELS]) {
    Envelope *envelope = envelope_create(CHANNELS, count, 5, 0.01, lists);
    assert_non_null(envelope);
    for (size_t done = 0; done < count; done += block) {
        envelope_add(envelope, frames[done], size_min(block, count - done));
    }
    envelope_destroy(envelope);
}

static void fill_with_noise(void) {
    Random random = {7};
    for (size_t i = 0; i < FRAMES; i++) {
        for (size_t channel = 0; channel < CHANNELS; channel++) {
            frames[i][channel] = (float)random_uniform(&random, -1, 1);
        }
    }
}

static void free_lists(PointList lists[CHANNELS]) {
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        free(lists[channel].items);
    }
}

TEST(a_spike_of_one_sample_survives_at_its_time) {
    static const size_t PLACES[] = {0, 99, 100, 54321, FRAMES - 1};
    for (size_t i = 0; i < COUNT_OF(PLACES); i++) {
        PointList lists[CHANNELS] = {0};
        fill_with_noise();
        frames[PLACES[i]][1] = -9;
        reduce(FRAMES, 4096, lists);
        assert_int_equal(lists[1].count, 2 * ENVELOPE_STRETCHES);
        size_t found = 0;
        for (size_t j = 0; j < lists[1].count; j++) {
            if (lists[1].items[j].y == -9) {
                assert_near(lists[1].items[j].x, 5 + 0.01 * PLACES[i], 1.0);
                found++;
            }
        }
        assert_int_equal(found, 1);
        assert_between(bounds_widen(NO_BOUNDS, &lists[0]).low.y, -1, -0.999);
        free_lists(lists);
    }
}

TEST(the_block_size_changes_nothing) {
    PointList whole[CHANNELS] = {0};
    PointList pieces[CHANNELS] = {0};
    fill_with_noise();
    reduce(FRAMES, FRAMES, whole);
    reduce(FRAMES, 7, pieces);
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        assert_memory_equal(whole[channel].items, pieces[channel].items,
                            whole[channel].count * sizeof(Point));
    }
    free_lists(whole);
    free_lists(pieces);
}

TEST(few_samples_stay_as_they_are) {
    PointList lists[CHANNELS] = {0};
    fill_with_noise();
    reduce(50, 7, lists);
    assert_int_equal(lists[2].count, 50);
    assert_near(lists[2].items[49].x, 5.49, 1e-9);
    assert_near(lists[2].items[49].y, frames[49][2], 0);
    free_lists(lists);
}

TEST(a_gap_breaks_the_line_and_a_slope_stays_one) {
    PointList lists[CHANNELS] = {0};
    for (size_t i = 0; i < FRAMES; i++) {
        frames[i][0] = i >= 40000 && i < 50000 ? NAN : 1;
        frames[i][1] = -(float)i;
    }
    reduce(FRAMES, 1000, lists);
    for (size_t i = 1; i < lists[0].count; i++) {
        Point point = lists[0].items[i];
        if (fabs(point.x - 405) > 1 && fabs(point.x - 505) > 1) {
            assert_int_equal(isnan(point.y) != 0, point.x > 405 && point.x < 505);
        }
        assert_true(lists[1].items[i].y < lists[1].items[i - 1].y);
    }
    free_lists(lists);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_spike_of_one_sample_survives_at_its_time),
        cmocka_unit_test(the_block_size_changes_nothing),
        cmocka_unit_test(few_samples_stay_as_they_are),
        cmocka_unit_test(a_gap_breaks_the_line_and_a_slope_stays_one),
    };
    return cmocka_run_group_tests_name("envelope", tests, NULL, NULL);
}
