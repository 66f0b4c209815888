#include "base/warning.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *const NAMES[] = {
    [WARNING_NO_PULSE] = "no_pulse",
    [WARNING_NO_CARRIER] = "no_carrier",
    [WARNING_TOO_SHORT] = "too_short",
    [WARNING_CLIPPED] = "clipped",
    [WARNING_GAP] = "gap",
    [WARNING_MOTION] = "motion",
    [WARNING_SWAPPED] = "swapped",
    [WARNING_NO_DC] = "no_dc",
    [WARNING_MAINS_ON_CARRIER] = "mains_on_carrier",
    [WARNING_CARRIER_OFFSET] = "carrier_offset",
    [WARNING_UNEVEN_TIMING] = "uneven_timing",
    [WARNING_TRUNCATED] = "truncated",
    [WARNING_AMBIGUOUS] = "ambiguous",
    [WARNING_DROPPED] = "dropped",
    [WARNING_ONE_LED] = "one_led",
    [WARNING_NO_BREATHING] = "no_breathing",
    [WARNING_NO_RATIO] = "no_ratio",
    [WARNING_OUT_OF_RANGE] = "out_of_range",
    [WARNING_GAIN_DEPENDENT] = "gain_dependent",
    [WARNING_RATE_CHANGED] = "rate_changed",
    [WARNING_MONO_DRIVE] = "mono_drive",
    [WARNING_DEAD_CHANNEL] = "dead_channel",
    [WARNING_CARRIER_COLLISION] = "carrier_collision",
    [WARNING_WEAK_CARRIER] = "weak_carrier",
    [WARNING_PUBLIC_PAGE] = "public_page",
    [WARNING_NO_OVERLAP] = "no_overlap",
    [WARNING_DRIVE_OFF] = "drive_off",
    [WARNING_LOST_SAMPLES] = "lost_samples",
    [WARNING_STRAY_LINE] = "stray_line",
    [WARNING_WRONG_RATE] = "wrong_rate",
    [WARNING_MAINS_ALIAS] = "mains_alias",
    [WARNING_STEP] = "step",
    [WARNING_IRREGULAR] = "irregular",
    [WARNING_LED_CURRENT] = "led_current",
    [WARNING_SLOW_FILTER] = "slow_filter",
};

void warnings_add(Warnings *warnings, WarningCode code, const char *format, ...) {
    if (warnings->count == MOST_WARNINGS) {
        return;
    }
    Warning *added = &warnings->items[warnings->count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added->message, sizeof added->message, format, arguments);
    va_end(arguments);
    text_copy_printable(added->message, sizeof added->message, added->message);
    added->code = code;
    for (size_t i = 0; i < warnings->count; i++) {
        if (strcmp(warnings->items[i].message, added->message) == 0) {
            return;
        }
    }
    warnings->count++;
}

void warnings_merge(Warnings *warnings, const Warnings *more) {
    for (size_t i = 0; i < more->count; i++) {
        warnings_add(warnings, more->items[i].code, "%s", more->items[i].message);
    }
}

bool warnings_have(const Warnings *warnings, WarningCode code) {
    for (size_t i = 0; i < warnings->count; i++) {
        if (warnings->items[i].code == code) {
            return true;
        }
    }
    return false;
}

const char *warning_name(WarningCode code) {
    return NAMES[code];
}
