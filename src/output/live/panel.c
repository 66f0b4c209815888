#include "output/live/panel.h"

#include "base/text.h"
#include "output/live/panes/panes.h"

const char *const VIEW_NAMES[VIEW_COUNT + 1] = {"scope", "spectrum", "levels", "pulse", NULL};

void panel_update(Panel *panel, Monitor *monitor, const MarkerList *markers) {
    panel->reading = *monitor_reading(monitor);
    panel->tau_s = monitor_front_end(monitor)->tau_s;
    monitor_wave(monitor, &panel->wave);
    update_scope(panel, monitor);
    update_spectrum(panel, monitor);
    update_levels(panel, monitor);
    update_pulse(panel);
    mark_moments(&panel->panes[VIEW_LEVELS], markers, panel->reading.second.time_s);
    mark_moments(&panel->panes[PANE_TREND], markers, panel->reading.second.time_s);
}

void panel_describe_settings(const Panel *panel, char *text, size_t size) {
    text[0] = '\0';
    for (Led led = 0; led < panel->drive.tone_count; led++) {
        if (panel->drive.is_off[led]) {
            text_append(text, size, "%s tone off  ", led_name(led));
        }
    }
    if (isfinite(panel->tau_s)) {
        text_append(text, size, "τ %s  ", quantity_setting(panel->tau_s, "s").text);
    }
    if (panel->drive.tone_count > 0) {
        text_append(text, size, "drive %.3g %%", 100 * panel->drive.level);
    }
}
