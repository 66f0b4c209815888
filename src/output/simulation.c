#include "output/simulation.h"

#include "output/csv.h"

#include <math.h>

void simulation_write_titles(FILE *stream, const SourceInfo *info) {
    fprintf(stream, "# pulselock simulated capture\n# signal: %s\n", signal_name(info->signal));
    if (info->carriers_hz[0] > 0) {
        fprintf(stream,
                info->carriers_hz[1] > 0 ? "# carriers_hz: %.9g,%.9g\n" : "# carriers_hz: %.9g\n",
                info->carriers_hz[0], info->carriers_hz[1]);
    }
    if (info->slots[0] != '\0') {
        fprintf(stream, "# slots: %s\n", info->slots);
    }
    fputs("time_s", stream);
    for (size_t i = 0; i < info->channel_count; i++) {
        fprintf(stream, ",%s (%s)", info->channels[i].name, info->channels[i].unit);
    }
    fputc('\n', stream);
}

void simulation_write_rows(FILE *stream, const SourceInfo *info, int64_t first, const float *frames,
                           size_t count) {
    int time_decimals = (int)fmin(9, ceil(log10(info->rate_hz)) + 3);
    Csv csv = {.stream = stream};
    for (size_t i = 0; i < count; i++) {
        csv_fixed(&csv, ((double)first + (double)i) / info->rate_hz, time_decimals);
        for (size_t channel = 0; channel < info->channel_count; channel++) {
            csv_fixed(&csv, *frames++, 6);
        }
        csv_end_row(&csv);
    }
    csv_flush(&csv);
}

static bool has_more(const Subject *subject) {
    return (double)subject->step < subject->options.length_s * SUBJECT_STEPS_PER_S;
}

void simulation_write_truth(FILE *stream, Subject subject) {
    Csv csv = {.stream = stream};
    csv_header(&csv, "time_s,hr_bpm,resp_brpm,trend_pct,ratio_r,spo2_pct");
    while (has_more(&subject)) {
        bool is_whole_second = subject.step % SUBJECT_STEPS_PER_S == 0;
        Truth truth = subject_step(&subject);
        if (is_whole_second) {
            csv_fixed(&csv, truth.time_s, 0);
            csv_fixed(&csv, truth.hr_bpm, 2);
            csv_fixed(&csv, truth.resp_brpm, 2);
            csv_fixed(&csv, truth.trend_pct, 3);
            csv_fixed(&csv, truth.ratio_r, 4);
            csv_fixed(&csv, truth.spo2_pct, 2);
            csv_end_row(&csv);
        }
    }
    csv_flush(&csv);
}

void simulation_write_beats(FILE *stream, Subject subject) {
    fputs("time_s\n", stream);
    while (has_more(&subject)) {
        double beat_s = subject_step(&subject).beat_s;
        if (beat_s >= 0) {
            fprintf(stream, "%.4f\n", beat_s);
        }
    }
}
