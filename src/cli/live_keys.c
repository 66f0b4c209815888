#include "cli/live_keys.h"

#include "base/text.h"
#include "cli/keyboard.h"
#include "dsp/poles.h"
#include "output/live/readout.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

// A shorter one than the course's would change little, as the decimation filter is slower.
static const double TAUS_S[] = {POLES_DEFAULT_TAU_S, 0.03, 0.1, 0.3, 1, 3};
static const double LEVELS[] = {0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};

// The next of the rising steps above a value (1) or below it (-1). NaN if there is none.
static double next_step(const double *steps, size_t count, double value, int way) {
    for (size_t i = 0; i < count; i++) {
        double step = steps[way > 0 ? i : count - 1 - i];
        if (way * (step / value - 1) > 0.01) {
            return step;
        }
    }
    return NAN;
}

static void toggle_hold(Live *live) {
    Marking *marking = &live->marking;
    Error error;
    bool is_saved = marking_toggle_hold(marking, live_elapsed_s(live), &error);
    live->console.panel.hold_start_s =
        marking->is_holding ? marking->markers.items[marking->hold].start_s : NAN;
    Short clock = readout_clock(live_elapsed_s(live));
    if (!is_saved) {
        console_note(&live->console, "%s", error.message);
    } else if (marking->is_holding) {
        console_note(&live->console, "Breath-hold started at %s. Breathe as soon as you need to.",
                     clock.text);
    } else {
        console_note(&live->console, "Breath-hold ended at %s. Keep recording for as long again.",
                     clock.text);
    }
}

static bool tell_of_last_mark(Live *live, bool is_saved, const Error *error) {
    const MarkerList *markers = &live->marking.markers;
    if (is_saved) {
        const Marker *marker = &markers->items[markers->count - 1];
        console_note(&live->console, "Marked %s at %s.", marker->text,
                     readout_clock(marker->start_s).text);
    } else {
        console_note(&live->console, "%s", error->message);
    }
    return is_saved;
}

// A text of NULL numbers the event.
static bool mark(Live *live, const char *text) {
    Error error;
    bool is_saved = marking_add_event(&live->marking, live_elapsed_s(live), text, &error);
    return tell_of_last_mark(live, is_saved, &error);
}

// The mark is set and saved first, so that typing does not make it late.
static void start_naming(Live *live) {
    Panel *panel = &live->console.panel;
    panel->name[0] = '\0';
    panel->is_naming = mark(live, NULL);
    if (panel->is_naming && live->console.screen == NULL) {
        console_note(&live->console, "Type its name, and press Enter.");
    }
}

static void type_name(Live *live, char key) {
    Panel *panel = &live->console.panel;
    size_t length = strlen(panel->name);
    if (key == '\n' || key == '\r' || key == KEYBOARD_ESCAPE) {
        Error error;
        const char *name = panel->name + strspn(panel->name, " ");
        bool keeps_number = key == KEYBOARD_ESCAPE || name[0] == '\0';
        panel->is_naming = false;
        tell_of_last_mark(live, keeps_number || marking_name_last(&live->marking, name, &error),
                          &error);
    } else if (key == '\b' || key == KEYBOARD_DELETE) {
        // The later bytes of a character in UTF-8 start with the bits 10.
        while (length > 1 && (panel->name[length - 1] & 0xC0) == 0x80) {
            length--;
        }
        panel->name[length > 0 ? length - 1 : 0] = '\0';
    } else if ((unsigned char)key >= ' ' && length + 1 < sizeof panel->name) {
        panel->name[length] = key;
        panel->name[length + 1] = '\0';
    }
}

static void turn_tau(Live *live, int way) {
    double old_s = monitor_front_end(live->monitor)->tau_s;
    double tau_s = next_step(TAUS_S, COUNT_OF(TAUS_S), old_s, way);
    if (isnan(old_s)) {
        console_note(&live->console, "There is no time constant until the lock-in reads carriers.");
    } else if (isnan(tau_s)) {
        console_note(&live->console, "The keys go to no %s time constant: give --tau for that.",
                     way > 0 ? "longer" : "shorter");
    } else {
        char text[64];
        snprintf(text, sizeof text, "time constant %s", quantity_setting(tau_s, "s").text);
        monitor_set_tau(live->monitor, tau_s);
        mark(live, text);
    }
}

void live_turn_knobs(Live *live) {
    const DriveState *drive = &live->console.panel.drive;
    for (Led led = 0; led < LED_COUNT; led++) {
        live->knobs->level[led] = drive->is_off[led] ? 0 : drive->level;
    }
}

static bool has_tone(Live *live, Led led) {
    size_t tone_count = live->console.panel.drive.tone_count;
    if (tone_count == 0) {
        console_note(&live->console, "This run does not play the LED drive, so it cannot change "
                                     "it: do that where the drive comes from.");
    } else if (led >= tone_count) {
        console_note(&live->console, "This run has no IR tone: give --carriers two frequencies.");
    }
    return led < tone_count;
}

static void turn_level(Live *live, int way) {
    DriveState *drive = &live->console.panel.drive;
    if (!has_tone(live, LED_RED)) {
        return;
    }
    double level = next_step(LEVELS, COUNT_OF(LEVELS), drive->level, way);
    if (isnan(level)) {
        console_note(&live->console, "The drive goes no %s.", way > 0 ? "higher" : "lower");
        return;
    }
    char text[64];
    snprintf(text, sizeof text, "drive %.0f %%", 100 * level);
    drive->level = level;
    live_turn_knobs(live);
    mark(live, text);
}

static void switch_tone(Live *live, Led led) {
    bool *is_off = &live->console.panel.drive.is_off[led];
    if (has_tone(live, led)) {
        char text[64];
        *is_off = !*is_off;
        snprintf(text, sizeof text, "%s tone %s", led_name(led), *is_off ? "off" : "on");
        live_turn_knobs(live);
        monitor_switch_tone(live->monitor, led, *is_off);
        mark(live, text);
    }
}

static bool is_among(char key, const char *keys) {
    return strchr(keys, key) != NULL;
}

// These change what is shown, and nothing that is measured.
static void take_view_key(Live *live, char key) {
    Panel *panel = &live->console.panel;
    Framing *framing = &panel->framings[panel->view];
    if (key >= '1' && key < '1' + VIEW_COUNT) {
        panel->view = (View)(key - '1');
    } else if (is_among(key, "+=-_v") && panel->view == VIEW_PULSE) {
        console_note(&live->console, "That key scales the views 1 to 3.");
    } else if (is_among(key, "+=-_")) {
        framing->zoom += is_among(key, "+=") ? -1 : 1;
    } else if (key == 'v') {
        framing->has_other_scale = !framing->has_other_scale;
    } else if (key == 'a') {
        panel->is_alone = !panel->is_alone;
    }
    panel->shows_help = is_among(key, "?h") && !panel->shows_help;
}

bool live_take_key(Live *live, char key) {
    Panel *panel = &live->console.panel;
    if (panel->is_naming) {
        type_name(live, key);
        return true;
    }
    key = (char)tolower((unsigned char)key);
    take_view_key(live, key);
    if (is_among(key, "b ")) {
        toggle_hold(live);
    } else if (key == 'm') {
        mark(live, NULL);
    } else if (key == 'n') {
        start_naming(live);
    } else if (is_among(key, "[]")) {
        turn_tau(live, key == ']' ? 1 : -1);
    } else if (is_among(key, "<,>.")) {
        turn_level(live, is_among(key, ">.") ? 1 : -1);
    } else if (is_among(key, "ri")) {
        switch_tone(live, key == 'r' ? LED_RED : LED_IR);
    } else if (key == 'z') {
        monitor_zero_trend(live->monitor);
        console_note(&live->console, "The trend now counts from here.");
    } else if (key == 's') {
        panel->is_muted = !panel->is_muted;
        console_note(&live->console, "The bell is %s.", panel->is_muted ? "off" : "on");
    }
    return key != 'q';
}
