#include "output/live/view.h"

#include "base/text.h"
#include "output/live/readout.h"
#include "output/live/terminal_pane.h"
#include "output/live/terminal_vitals.h"

#include <math.h>
#include <string.h>

enum {
    // From these heights on there is room for the title and the keys, for the tabs, and for large
    // digits.
    FRAMED_HEIGHT = 6,
    TABBED_HEIGHT = 12,
    FULL_HEIGHT = 20,
    // From this size on, two more views stand beside the chosen one.
    SHARED_WIDTH = 150,
    SHARED_HEIGHT = 36,
    GUTTER = 3,
    TREND_HEIGHT = 8,
    WARNING_TURN_S = 5,
};

static const char *const TABS[VIEW_COUNT] = {" 1 Scope ", " 2 Spectrum ", " 3 Levels ",
                                             " 4 Pulse "};

static const char *const HELP[][2] = {
    {"1 2 3 4", "scope, spectrum, levels, pulse"},
    {"+ -", "zoom in and out: the time base, or the spectrum's span"},
    {"v", "the other vertical scale"},
    {"a", "this view alone, or several on a large screen"},
    {"[ ]", "a shorter or longer time constant"},
    {"< >", "a weaker or stronger LED drive"},
    {"r i", "the red or the IR tone off and on"},
    {"b space", "start or end a breath-hold"},
    {"m n", "mark an event, or mark it and type its name"},
    {"z", "have the trend count from now"},
    {"s", "silence the bell, or sound it again"},
    {"q", "end the run"},
};

static void draw_title(Pen pen, Box box, const Panel *panel) {
    char text[512];
    Short clock = readout_clock(panel->reading.second.time_s);
    int clock_column = box.width - (int)strlen(clock.text) - 1;
    pen_fill(pen, box, INK_BAR, " ", " ");
    snprintf(text, sizeof text, " pulselock   %s %.200s   %s", pen.has_unicode ? "● REC" : "REC",
             text_base_name(panel->recording),
             panel->info->is_simulated ? "simulated" : panel->info->format);
    pen_text(pen, (Box){box.row, box.column, 1, clock_column - 2}, INK_BAR, text);
    pen_text(pen, box_within(box, 0, clock_column > 0 ? clock_column : 0), INK_BAR, clock.text);
}

static void draw_tabs(Pen pen, Box box, const Panel *panel) {
    for (View view = 0; view < VIEW_COUNT; view++) {
        box = pen_text(pen, box, view == panel->view ? INK_BAR : INK_FAINT, TABS[view]);
    }
    char settings[128];
    panel_describe_settings(panel, settings, sizeof settings);
    int spare = box.width - pen_width(pen, settings);
    bool is_off = panel->drive.is_off[LED_RED] || panel->drive.is_off[LED_IR];
    pen_parts(pen, box_within(box, 0, spare > 1 ? spare : 1), is_off ? INK_WARNING : INK_PLAIN,
              settings);
}

static void draw_alarms(Pen pen, Box box, const Panel *panel) {
    char text[64];
    for (Alarm alarm = 0; alarm < ALARM_COUNT && panel->view == VIEW_PULSE; alarm++) {
        if (panel->reading.alarms.is_on[alarm]) {
            snprintf(text, sizeof text, " %s ", readout_alarm(&panel->reading, alarm));
            box = box_within(pen_text(pen, box, INK_ALARM, text), 0, 1);
        }
    }
    if (isfinite(panel->hold_start_s)) {
        snprintf(text, sizeof text, " HOLDING BREATH %s ",
                 readout_clock(fmax(0, panel->reading.second.time_s - panel->hold_start_s)).text);
        pen_text(pen, box, INK_BAR, text);
    }
}

static void draw_chosen(Pen pen, Box box, const Panel *panel, bool is_tall) {
    if (panel->view == VIEW_PULSE) {
        vitals_draw(pen, &box, panel, is_tall);
    }
    if (panel->view == VIEW_PULSE || isfinite(panel->hold_start_s)) {
        draw_alarms(pen, box_take_rows(&box, 1), panel);
    }
    bool has_trend = panel->view == VIEW_PULSE && box.height >= TREND_HEIGHT;
    pane_draw(pen, box_take_rows(&box, has_trend ? (box.height + 1) / 2 : box.height),
              &panel->panes[panel->view]);
    pane_draw(pen, box, &panel->panes[PANE_TREND]);
}

// The pulse view is never among them, since there may be no finger.
static void draw_others(Pen pen, Box box, const Panel *panel) {
    const View others[] = {panel->view == VIEW_SCOPE ? VIEW_SPECTRUM : VIEW_SCOPE,
                           panel->view == VIEW_LEVELS ? VIEW_SPECTRUM : VIEW_LEVELS};
    int first_rows = others[1] == VIEW_LEVELS ? box.height * 2 / 5 : box.height / 2;
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        Box own = box_take_rows(&box, i == 0 ? first_rows : box.height);
        Box heading = pen_text(pen, box_take_rows(&own, 1), INK_STRONG, TABS[others[i]] + 1);
        pen_fill(pen, heading, INK_FAINT, "═", "=");
        pane_draw(pen, own, &panel->panes[others[i]]);
    }
}

static void draw_help(Pen pen, Box box) {
    for (int i = 0; i < (int)COUNT_OF(HELP); i++) {
        pen_text(pen, box_within(box, i, 1), INK_STRONG, HELP[i][0]);
        pen_text(pen, box_within(box, i, 11), INK_PLAIN, HELP[i][1]);
    }
}

static const char *choose_hint(const Panel *panel) {
    static const char *const HINTS[VIEW_COUNT] = {
        "The raw samples. A signal that touches a rail is clipped.",
        "Each line is a sine in the raw signal, at its peak amplitude.",
        "The raw signal, and under it each LED's level as it is detected.",
        "A teaching instrument, not a medical device.",
    };
    return panel->view == VIEW_PULSE && panel->reading.alarms.state < STATE_LOW
               ? "Rest a finger lightly on the sensor and keep it still."
               : HINTS[panel->view];
}

// The name being typed, else what a key has just done, else each warning in its turn, else a hint.
static Ink choose_note(const Panel *panel, char *text, size_t size) {
    const Warnings *warnings = view_warnings(panel->view, &panel->reading);
    if (panel->is_naming) {
        snprintf(text, size, "Name of the mark: %s_", panel->name);
        return INK_STRONG;
    }
    if (panel->message[0] != '\0') {
        text_copy(text, size, panel->message);
        return INK_STRONG;
    }
    if (warnings->count > 0) {
        size_t turn = (size_t)(panel->reading.second.time_s / WARNING_TURN_S) % warnings->count;
        snprintf(text, size, "Warning %zu of %zu: %s", turn + 1, warnings->count,
                 warnings->items[turn].message);
        return INK_WARNING;
    }
    text_copy(text, size, choose_hint(panel));
    if (panel->url != NULL) {
        text_append(text, size, "  %s", panel->url);
    }
    return INK_FAINT;
}

// Takes its rows off the bottom of the box.
static void draw_note(Pen pen, Box *box, const Panel *panel) {
    char note[ERROR_MESSAGE_SIZE];
    Ink ink = choose_note(panel, note, sizeof note);
    int rows = pen_paragraph(pen, (Box){.width = box->width}, ink, note);
    int most_rows = ink == INK_FAINT ? box->height / 10 : (box->height + 1) / 3;
    rows = rows < most_rows ? rows : most_rows;
    box->height -= rows;
    pen_paragraph(pen, (Box){box->row + box->height, box->column, rows, box->width}, ink, note);
}

static Box draw_key(Pen pen, Box box, const char *key, const char *action) {
    if (pen_width(pen, key) + 1 + pen_width(pen, action) > box.width) {
        return box;
    }
    box = box_within(pen_text(pen, box, INK_BAR, key), 0, 1);
    return box_within(pen_text(pen, box, INK_PLAIN, action), 0, 2);
}

static void draw_keys(Pen pen, Box box, const Panel *panel) {
    if (!panel->has_keys) {
        pen_text(pen, box, INK_PLAIN, "Ctrl-C quits");
        return;
    }
    if (panel->is_naming) {
        draw_key(pen, draw_key(pen, box, "Enter", "save the name"), "Esc", "leave it unnamed");
        return;
    }
    box = draw_key(pen, draw_key(pen, box, "q", "quit"), "?", panel->shows_help ? "back" : "keys");
    if (panel->view == VIEW_PULSE) {
        box = draw_key(pen, box, "b",
                       isfinite(panel->hold_start_s) ? "end breath-hold" : "start breath-hold");
    } else {
        box = draw_key(pen, box, "+-", panel->view == VIEW_SPECTRUM ? "span" : "time base");
    }
    box = draw_key(pen, draw_key(pen, box, "m", "mark"), "n", "named mark");
    if (panel->view == VIEW_PULSE) {
        box = draw_key(pen, box, "z", "zero trend");
        box = draw_key(pen, box, "s", panel->is_muted ? "sound bell" : "silence bell");
    }
    if (panel->view >= VIEW_LEVELS && isfinite(panel->tau_s)) {
        box = draw_key(pen, box, "[]", "time constant");
    }
    if (panel->drive.tone_count > 0) {
        draw_key(pen, draw_key(pen, box, "<>", "drive"), "r i", "tones");
    }
}

void view_draw(Pen pen, int rows, int columns, const Panel *panel) {
    Box rest = {0, 1, rows, columns - 2};
    if (rows >= FRAMED_HEIGHT) {
        draw_title(pen, (Box){box_take_rows(&rest, 1).row, 0, 1, columns}, panel);
        draw_keys(pen, (Box){rows - 1, 1, 1, columns - 1}, panel);
        rest.height--;
    }
    if (rows >= TABBED_HEIGHT) {
        draw_tabs(pen, box_take_rows(&rest, 1), panel);
    }
    draw_note(pen, &rest, panel);
    if (panel->shows_help) {
        draw_help(pen, rest);
        return;
    }
    if (columns >= SHARED_WIDTH && rows >= SHARED_HEIGHT && !panel->is_alone) {
        int chosen_width = rest.width * 11 / 20;
        draw_others(pen, box_within(rest, 0, chosen_width + GUTTER), panel);
        rest.width = chosen_width;
    }
    draw_chosen(pen, rest, panel, rows >= FULL_HEIGHT);
}
