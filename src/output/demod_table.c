#include "output/demod_table.h"

#include "base/constants.h"
#include "base/os/safe_file.h"

#include <errno.h>
#include <math.h>

// All that a float holds.
enum { DIGITS = 7 };

static void put_name(DemodTable *table, Lane lane, const char *ending) {
    char name[48];
    if (table->names_channels) {
        snprintf(name, sizeof name, "ch%zu_%s%s", lane.channel + 1, led_key(lane.led), ending);
    } else {
        snprintf(name, sizeof name, "%s%s", led_key(lane.led), ending);
    }
    csv_text(&table->csv, name);
}

static void write_header(DemodTable *table, const FrontEnd *front) {
    csv_text(&table->csv, "time_s");
    for (size_t lane = 0; lane < front->lane_count; lane++) {
        put_name(table, front->lanes[lane], "");
    }
    for (size_t lane = 0; table->with_phase && lane < front->lane_count; lane++) {
        put_name(table, front->lanes[lane], "_x");
        put_name(table, front->lanes[lane], "_y");
        put_name(table, front->lanes[lane], "_phase_deg");
    }
    csv_end_row(&table->csv);
    table->has_header = true;
    table->signal = front->signal;
}

// The fewest that write every time exactly, or else to a thousandth of a row.
static int time_decimals(double start_s, double rate_hz) {
    int decimals = 2;
    for (double scale = 100; decimals < 9 && scale < 1000 * rate_hz; scale *= 10, decimals++) {
        if (fabs(remainder(scale / rate_hz, 1)) < 1e-9 &&
            fabs(remainder(scale * start_s, 1)) < 1e-4) {
            break;
        }
    }
    return decimals;
}

bool demod_table_take(void *context, const FrontEnd *front, const LightBlock *block, Error *error) {
    DemodTable *table = context;
    if (table->with_phase && block->x[0] == NULL) {
        return fail_usage(error, "a %s signal has no phase: leave out --xy",
                          signal_name(front->signal));
    }
    if (!table->has_header) {
        write_header(table, front);
        table->time_decimals = time_decimals(block->start_s, front->out_rate_hz);
    }
    for (size_t i = 0; i < block->count; i++) {
        csv_fixed(&table->csv, block->start_s + (double)i / front->out_rate_hz,
                  table->time_decimals);
        for (size_t lane = 0; lane < front->lane_count; lane++) {
            csv_significant(&table->csv, block->amplitude[lane][i], DIGITS);
        }
        for (size_t lane = 0; table->with_phase && lane < front->lane_count; lane++) {
            csv_significant(&table->csv, block->x[lane][i], DIGITS);
            csv_significant(&table->csv, block->y[lane][i], DIGITS);
            csv_fixed(&table->csv, atan2f(block->y[lane][i], block->x[lane][i]) * 180 / PI, 3);
        }
        csv_end_row(&table->csv);
    }
    // Stops an hour's work early when the disk is full.
    return !ferror(table->csv.stream) || safe_file_fail(table->path, errno, error);
}

void demod_table_write_averages(DemodTable *table, const FrontEnd *front, const Average *averages) {
    csv_header(&table->csv, "led,carrier_hz,amplitude,uncertainty,phase_deg");
    for (size_t lane = 0; lane < front->lane_count; lane++) {
        Led led = front->lanes[lane].led;
        double carrier_hz =
            isnan(front->carriers_hz[led]) ? front->nominal_hz[led] : front->carriers_hz[led];
        AverageResult result = average_result(&averages[lane]);
        put_name(table, front->lanes[lane], "");
        csv_fixed(&table->csv, carrier_hz * (double)front->harmonic, 3);
        csv_significant(&table->csv, result.amplitude, DIGITS);
        csv_significant(&table->csv, result.uncertainty, 2);
        csv_fixed(&table->csv, front->signal == SIGNAL_MODULATED ? result.phase_deg : NAN, 3);
        csv_end_row(&table->csv);
    }
}
