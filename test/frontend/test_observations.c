// What the front end sees in signals whose content is known.
#include "support/unit.h"

#include "frontend/plan.h"
#include "support/signals.h"

#include <stdlib.h>

static double floor_v, ir_hz;

static Survey survey_of(Source *source) {
    SignalOptions options = {0};
    Request request;
    Part part;
    Survey survey;
    Error error;
    assert_true(request_make(&request, &source->info, &options, &error));
    assert_true(part_locate(&part, source, &options, &error));
    assert_true(part_prepare(&part, &error));
    assert_true(survey_take(&survey, &request, &part, &error));
    free(part.frames);
    source_close(source);
    return survey;
}

static double two_tones(double t, size_t channel) {
    (void)channel;
    return tone(505, t) + tone(ir_hz, t);
}

TEST(two_tones_are_a_pair_only_if_one_clock_error_explains_both) {
    ir_hz = 327 * 1.01;
    assert_true(survey_of(formula_source(two_tones, 1, 4000, 2)).is_pair);
    ir_hz = 327;
    assert_false(survey_of(formula_source(two_tones, 1, 4000, 2)).is_pair);
}

// The finger comes after 45 s. The second column copies the first, and the third is half of it.
static double late_finger(double t, size_t channel) {
    double beat = fmod(t, 0.8) / 0.15;
    return (channel == 2 ? 0.5 : 1) * (1 - (t > 45 ? 0.02 : 0) * beat * beat * exp(2 - 2 * beat));
}

TEST(columns_are_tried_in_the_middle_and_a_copy_is_known) {
    ColumnTrial tried = survey_of(formula_source(late_finger, 3, 100, 140)).columns;
    assert_int_equal(tried.count, 3);
    for (size_t i = 0; i < 3; i++) {
        assert_between(tried.items[i].pulse_pct, 90, 100);
        assert_int_equal(tried.items[i].same_as, i == 2 ? 2 : 0);
    }
}

static double cut_off_below(double t, size_t channel) {
    (void)channel;
    double dip_v = t >= 4 && t < 6 ? 0.5 : 0;
    return floor_v + fmax(0.6 - dip_v + 0.4 * tone(500.3, t), 0);
}

// The stretch that is clipped in the part from 2 s on, or zeros.
static Span clipped_at(double rail_low_v) {
    floor_v = rail_low_v;
    Source *source = formula_source(cut_off_below, 1, 4000, 8);
    source->info.channels[0].rail_low = rail_low_v;
    source->info.channels[0].rail_high = 5;
    Delivered out;
    Error error;
    Pipeline *pipeline = pipeline_run(source, &(SignalOptions){SIGNAL_BASEBAND, .from_s = 2},
                                      delivered_sink(&out), (Progress){0}, &error);
    const SpanList *clipped = &pipeline_front_end(pipeline)->clipped;
    Span span = clipped->count == 1 ? clipped->items[0] : (Span){0};
    pipeline_destroy(pipeline);
    delivered_free(&out);
    source_close(source);
    return span;
}

TEST(the_low_rail_clips_at_the_captures_own_times_unless_it_is_only_darkness) {
    Span span = clipped_at(-5);
    assert_near(span.start_s, 4, 0.1);
    assert_near(span.end_s, 6, 0.1);
    assert_near(clipped_at(0).end_s, 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_tones_are_a_pair_only_if_one_clock_error_explains_both),
        cmocka_unit_test(columns_are_tried_in_the_middle_and_a_copy_is_known),
        cmocka_unit_test(the_low_rail_clips_at_the_captures_own_times_unless_it_is_only_darkness),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
