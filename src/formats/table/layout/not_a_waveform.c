// Refuses tables that hold no waveform, such as spectra, and says how to export one.
#include "formats/table/layout/stages.h"

#include <math.h>
#include <string.h>

// The lines of a spectrum stand at least this many times as high as its mean.
static const double PEAK_TO_MEAN = 50;

// Readings come about once a beat; a pulse wave needs many samples to each.
static const double FASTEST_READINGS_HZ = 5;
static const double LOWEST_BPM = 20;
static const double HIGHEST_BPM = 260;

static const char IN_DECIBELS[] =
    "the samples are in dB, as Audacity's Sample Data Export gives them, and have lost their sign: "
    "export again with the measurement scale Linear, or as WAV";
static const char SPECTRUM[] =
    "this is a spectrum, with frequency in its first column: export the waveform against time";

bool waveform_check_line(const char *line, bool follows_samples, Error *error) {
    if (strstr(line, "values on dB scale") != NULL) {
        return fail(error, "%s", IN_DECIBELS);
    }
    if (strstr(line, "on alternate lines") || strstr(line, "Left Channel.") ||
        strstr(line, "Right Channel.")) {
        return fail(error, "this Audacity export does not have its channels side by side: export "
                           "again with the layout 'L-R on Same Line', or as WAV");
    }
    if (follows_samples && strncmp(line, "# name: ", 8) == 0) {
        return fail(
            error,
            "this is Octave's text format, with several variables one after another: "
            "write them side by side, as in dlmwrite('capture.csv', [t(:) x(:)], 'precision', 9)");
    }
    const char *words = line + strspn(line, " ");
    if (strncmp(words, "Columns 1 through ", 18) == 0 ||
        (follows_samples && common_factor(line) > 0)) {
        return fail(error, "this is MATLAB's display of numbers in several blocks: write them to "
                           "a file, as in writematrix(data, 'capture.csv')");
    }
    if (follows_samples && strncmp(line, "#CHANNEL:", 9) == 0) {
        return fail(error, "its channels stand one after another: put them side by side in a "
                           "spreadsheet, or export one alone");
    }
    const char *unit = header_value_of(line, "horizontalunits xunits hunit xdimension");
    return follows_samples || unit == NULL || header_value_of(unit, "hz hertz frequency") == NULL ||
           fail(error, "%s", SPECTRUM);
}

static bool names_heart_rate(const Title *title) {
    return name_has_word(title->name, "bpm hr heartrate pulserate ibi rr pr") ||
           name_has_word(title->unit, "bpm") ||
           (name_has_word(title->name, "heart pulse") && name_has_word(title->name, "rate"));
}

// "hr" is also what some call the wave itself, whose values are seldom those of a heart rate.
static bool holds_heart_rates(const Column *column) {
    size_t likely = 0;
    for (size_t i = 0; i < column->value_count; i++) {
        double value = column->values[i];
        likely += value <= 0 || (value >= LOWEST_BPM && value <= HIGHEST_BPM);
    }
    return names_heart_rate(&column->title) &&
           (!name_has_word(column->title.name, "hr") || 10 * likely >= 9 * column->value_count);
}

static bool is_series_of_readings(const Layout *layout, double rate_hz) {
    bool has_rates = false;
    bool has_others = false;
    bool is_plain = false;
    for (size_t i = 0; i < layout->column_count; i++) {
        const Column *column = &layout->columns[i];
        const char *name = column->title.name;
        if (holds_heart_rates(column)) {
            has_rates = true;
            is_plain = is_plain || !name_has_word(name, "hr");
        } else if (column->role == ROLE_CHANNEL) {
            if (name_has_word(name, "red ir infrared ppg pleth")) {
                return false;
            }
            has_others = has_others ||
                         !name_has_word(
                             name, "sp spo sao oxygen valid hrvalid ratio good status confidence");
        }
    }
    bool is_slow = rate_hz < FASTEST_READINGS_HZ;
    return has_rates && (is_slow || (!has_others && (is_plain || isnan(rate_hz))));
}

// With no header, Audacity's decibels show by having no value above 0, and silence at -infinity.
// Without silence, a waveform's level in dB still falls far at each zero crossing.
static bool check_decibels(const Column *column, Warnings *warnings, Error *error) {
    double least = column->seen.least;
    if (column->title.name[0] != '\0' || column->seen.most > 0) {
        return true;
    }
    if (least > -200 && column->seen.most - least > 20 && least != floor(least)) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "no value is above 0, as in an export in dB: if it is one, export it "
                     "again on a linear scale");
    }
    return least > -INFINITY || fail(error, "%s", IN_DECIBELS);
}

static bool has_narrow_peaks(const Column *column) {
    double sum = 0;
    for (size_t i = 0; i < column->value_count; i++) {
        sum += column->values[i];
    }
    return column->seen.least >= 0 && !column->seen.is_whole &&
           column->seen.most * (double)column->value_count > PEAK_TO_MEAN * sum;
}

// A first column that rises, and that is not stated to be a time, may be a frequency.
static bool check_spectrum(Layout *layout, Error *error) {
    const Column *first = &layout->columns[0];
    const Title *title = &first->title;
    bool is_in_hertz = strcmp(title->unit, "Hz") == 0;
    if (first->value_count <= 2 || !first->seen.rises || first->is_clock ||
        strcmp(title->unit, "s") == 0 || (name_is_time(title->name) && !is_in_hertz)) {
        return true;
    }
    bool is_named = is_in_hertz || name_has_word(title->name, "freq frequency frequenz hz");
    bool has_time = layout->timing.kind >= TIME_SECONDS && first->role != ROLE_TIME;
    size_t channels = 0;
    size_t spectra = 0;
    size_t peaked = 0;
    for (const Column *column = first + 1; column < first + layout->column_count; column++) {
        if (column->role == ROLE_CHANNEL) {
            channels++;
            spectra += strcmp(column->title.unit, "dB") == 0 ||
                       name_has_word(column->title.name, "fft spectrum psd db magnitude phase");
            peaked += has_narrow_peaks(column);
        }
    }
    if (!has_time && channels > 0 && peaked == channels && first->values[0] == 0) {
        warnings_add(&layout->warnings, WARNING_AMBIGUOUS,
                     "the values are narrow peaks above zero, as in a spectrum: if it is one, "
                     "export the waveform against time");
    }
    return has_time || !(is_named || (channels > 0 && spectra == channels)) ||
           fail(error, "%s", SPECTRUM);
}

bool waveform_check_columns(Layout *layout, const FileOptions *options, Error *error) {
    const Column *first = &layout->columns[0];
    double rate_hz = layout->info.rate_hz;
    for (const Column *column = first; column < first + layout->column_count; column++) {
        if (column->role == ROLE_TIME && layout->timing.kind >= TIME_SECONDS) {
            rate_hz = 1 / (column->seen.step * column->title.scale);
        } else if (column->role == ROLE_CHANNEL &&
                   !check_decibels(column, &layout->warnings, error)) {
            return false;
        }
    }
    if (is_series_of_readings(layout, options->rate_hz > 0 ? options->rate_hz : rate_hz)) {
        return fail(error,
                    "this is a series of heart rates, not the pulse wave that they came from: "
                    "export the raw samples, or give this file to analyze --compare");
    }
    return check_spectrum(layout, error);
}
