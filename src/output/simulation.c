#include "output/simulation.h"

#include "formats/description.h"
#include "output/csv.h"
#include "output/sample_table.h"

// A microvolt, far under the noise.
enum { DECIMALS = 6 };

bool simulation_write_csv(Source *source, const char *path, Progress progress, Error *error) {
    char comments[DESCRIPTION_COMMENTS_SIZE];
    description_as_comments(&source->info, comments);
    return sample_table_write(source, path, (SampleTableStyle){comments, DECIMALS}, progress,
                              error);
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
