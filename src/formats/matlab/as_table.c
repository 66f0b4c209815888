#include "formats/matlab/as_table.h"

#include "base/os/disk.h"
#include "base/text.h"
#include "formats/table/text/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    BUFFER_SIZE = 65536,
    NUMBER_SIZE = 32,
    ROW_SIZE = (SOURCE_MOST_CHANNELS + 1) * NUMBER_SIZE,
    // Values are kept to 1 part in 10^12, which no float holds.
    DECIMALS = 12,
};

static double series_value(Series series, size_t index) {
    const Variable *variable = series.variable;
    return variable_value(variable, variable->rows > variable->columns
                                        ? series.place * variable->rows + index
                                        : index * variable->rows + series.place);
}

// A time may stand still for a few rows, as a coarse timer does.
static bool always_rises(Series series, bool *counts_rows) {
    size_t length = variable_length(series.variable);
    size_t rises = 0;
    *counts_rows = true;
    for (size_t i = 1; i < length; i++) {
        double step = series_value(series, i) - series_value(series, i - 1);
        if (!(step >= 0)) {
            return false;
        }
        rises += step > 0;
        *counts_rows &= step == 1;
    }
    return rises > length / 2;
}

void mat_table_arrange(const Choice *choice, MatTable *table) {
    *table = (MatTable){
        .time = {choice->time, 0}, .is_time_named = choice->time != NULL, .rate_hz = NAN};
    for (size_t i = 0; i < choice->signal_count; i++) {
        for (size_t place = 0; place < variable_width(choice->signals[i]); place++) {
            Series series = {choice->signals[i], place};
            bool counts_rows = false;
            bool is_last_hope = table->channel_count == 0 && i + 1 == choice->signal_count &&
                                place + 1 == variable_width(series.variable);
            if (is_last_hope || !always_rises(series, &counts_rows)) {
                table->channels[table->channel_count++] = series;
            } else if (table->time.variable == NULL && !counts_rows) {
                table->time = series;
            }
        }
    }
}

static char *put_digits(char *text, uint64_t number, int least_count) {
    char digits[NUMBER_SIZE];
    int count = 0;
    for (; number > 0 || count < least_count; number /= 10) {
        digits[count++] = (char)('0' + number % 10);
    }
    while (count > 0) {
        *text++ = digits[--count];
    }
    return text;
}

// printf would take most of the time of reading a file, so it gets only the rare values.
static char *put_number(char *text, double value) {
    double size = fabs(value);
    if (size != 0 && !(size >= 1e-4 && size < 1e18)) {
        return text + snprintf(text, NUMBER_SIZE, "%.12g", isnan(value) ? NAN : value);
    }
    *text = '-';
    text += value < 0;
    uint64_t whole = (uint64_t)size;
    uint64_t fraction = (uint64_t)((size - (double)whole) * 1e12 + 0.5);
    text = put_digits(text, whole + fraction / 1000000000000, 1);
    fraction %= 1000000000000;
    if (fraction > 0) {
        *text++ = '.';
        for (text = put_digits(text, fraction, DECIMALS); text[-1] == '0'; text--) {
        }
    }
    return text;
}

static void put_titles(const MatTable *table, char *text, size_t size) {
    text[0] = '\0';
    if (!isnan(table->rate_hz)) {
        text_append(text, size, "# fs: %.17g Hz\n", table->rate_hz);
    }
    if (table->time.variable != NULL) {
        // The name may hold the unit, as "t_ms" does.
        const char *name = variable_short_name(table->time.variable);
        bool is_title = table->is_time_named && name_is_time(name) && strpbrk(name, ",\"") == NULL;
        text_append(text, size, "%s,",
                    is_title                              ? name
                    : name_has_word(name, "secs seconds") ? "time_s"
                    : name_has_word(name, "millis")       ? "time_ms"
                    : name_has_word(name, "micros")       ? "time_us"
                                                          : "time");
    }
    for (size_t i = 0; i < table->channel_count; i++) {
        text_append(text, size, "ch%zu%c", i + 1, i + 1 < table->channel_count ? ',' : '\n');
    }
}

bool mat_table_write(const MatTable *table, int descriptor, Error *error) {
    char buffer[BUFFER_SIZE];
    put_titles(table, buffer, ROW_SIZE);
    char *end = buffer + strlen(buffer);
    int64_t written = 0;
    size_t length = variable_length(table->channels[0].variable);
    for (size_t row = 0; row < length; row++) {
        if (table->time.variable != NULL) {
            end = put_number(end, series_value(table->time, row));
            *end++ = ',';
        }
        for (size_t i = 0; i < table->channel_count; i++) {
            end = put_number(end, series_value(table->channels[i], row));
            *end++ = i + 1 < table->channel_count ? ',' : '\n';
        }
        size_t size = (size_t)(end - buffer);
        if (size + ROW_SIZE > sizeof buffer || row + 1 == length) {
            if (disk_write(descriptor, written, buffer, size) < size) {
                return disk_fail_temporary(error);
            }
            written += (int64_t)size;
            end = buffer;
        }
    }
    return true;
}
