// Everything that the terminal and the page show of a run at one moment.
#pragma once

#include "formats/markers.h"
#include "instrument/monitor.h"
#include "output/live/chart.h"

// In the order of the keys 1 to 4.
typedef enum { VIEW_SCOPE, VIEW_SPECTRUM, VIEW_LEVELS, VIEW_PULSE, VIEW_COUNT } View;

// As --view takes them. The list ends with NULL.
extern const char *const VIEW_NAMES[VIEW_COUNT + 1];

// Each view has the pane of its own number, and the pulse view the trend's too.
enum { PANE_TREND = VIEW_COUNT, PANE_COUNT };

// How a view's charts are scaled. All zeros is the default.
typedef struct {
    int zoom; // the steps by which the horizontal axis is longer than usual
    bool has_other_scale;
} Framing;

// The LED drive as the keys have set it.
typedef struct {
    size_t tone_count; // 0 if the run does not play the drive
    double level;
    bool is_off[LED_COUNT];
} DriveState;

typedef struct {
    // Fixed for the run.
    const SourceInfo *info;
    AlarmLimits limits;
    const char *recording;
    const char *url; // NULL if nothing is served
    bool has_keys;
    // Set by keys.
    View view;
    Framing framings[VIEW_COUNT];
    DriveState drive;
    bool is_alone; // no other views beside it, however large the screen
    bool is_muted, shows_help, is_naming;
    char name[sizeof(Marker){0}.text]; // of a mark, as far as it is typed
    char message[ERROR_MESSAGE_SIZE];  // what a key has just done, or empty
    double hold_start_s;               // NaN unless a breath is being held
    // Set by panel_update.
    LiveReading reading;
    double tau_s; // NaN without a lock-in
    ShownWave wave;
    Pane panes[PANE_COUNT];
} Panel;

void panel_update(Panel *panel, Monitor *monitor, const MarkerList *markers);

// "red tone off  τ 9.07 ms  drive 80 %", or what the run has of these.
void panel_describe_settings(const Panel *panel, char *text, size_t size);

// Only the pulse view warns of what concerns the finger.
static inline const Warnings *view_warnings(View view, const LiveReading *reading) {
    return view == VIEW_PULSE ? &reading->warnings : &reading->bench_warnings;
}

static inline bool panel_rings(const Panel *panel) {
    return panel->view == VIEW_PULSE && !panel->is_muted;
}
