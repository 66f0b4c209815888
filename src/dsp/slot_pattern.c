// Reads and writes a pattern of time slots, as --slots gives it.
#include "base/text.h"
#include "dsp/slots.h"

#include <math.h>
#include <stdio.h>

SlotPattern slot_pattern_default(void) {
    return (SlotPattern){1100, 10, {4, 8}};
}

static bool is_whole_between(double number, double least, double most) {
    return number == floor(number) && number >= least && number <= most;
}

bool slot_pattern_parse(const char *text, SlotPattern *pattern, Error *error) {
    double numbers[4] = {[3] = slot_pattern_default().clock_hz};
    if (text_to_numbers(text, numbers, 4) < 3 || !is_whole_between(numbers[0], 3, MOST_SLOTS) ||
        !is_whole_between(numbers[1], 1, numbers[0]) ||
        !is_whole_between(numbers[2], 1, numbers[0]) || numbers[1] == numbers[2]) {
        return fail_usage(error,
                          "--slots cannot be '%s': give the number of slots (3 to %d), red's and "
                          "IR's, and perhaps the clock in Hz, as in 10,5,9,1100",
                          text, MOST_SLOTS);
    }
    if (2 * fabs(numbers[1] - numbers[2]) == numbers[0]) {
        return fail_usage(error,
                          "--slots %s looks the same from red as from IR: light them so "
                          "that more dark slots follow one than the other",
                          text);
    }
    if (numbers[3] < 20 * numbers[0] || numbers[3] > 1e5) {
        return fail_usage(error, "--slots %s has a clock of %g Hz: give one from %g to 100000 Hz",
                          text, numbers[3], 20 * numbers[0]);
    }
    *pattern = (SlotPattern){
        numbers[3], (size_t)numbers[0], {(size_t)numbers[1] - 1, (size_t)numbers[2] - 1}};
    return true;
}

void slot_pattern_format(const SlotPattern *pattern, char *text, size_t size) {
    snprintf(text, size, "%zu,%zu,%zu,%.9g", pattern->slot_count, pattern->lit[LED_RED] + 1,
             pattern->lit[LED_IR] + 1, pattern->clock_hz);
}
