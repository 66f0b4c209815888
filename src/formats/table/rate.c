#include "formats/table/rate.h"

#include "base/text.h"
#include "formats/table/bounds.h"

#include <math.h>

// A rate is made a whole number if the times allow that, and it moves by less than this share.
static const double MOST_TIDYING = 1e-4;
static const double ARITHMETIC_SHARE = 1e-8;
// A header may round its rate by this share without being at odds with the times.
static const double HEADER_ROUNDING = 0.01;

bool rate_choose(const Axis *axis, const Timing *timing, const FileOptions *options,
                 SourceInfo *info, Warnings *warnings, Error *error) {
    if (options->rate_hz > 0) {
        info->rate_hz = options->rate_hz;
        text_copy(info->rate_from, sizeof info->rate_from, "--rate");
        return true;
    }
    double timed_hz = timing->kind >= TIME_SECONDS ? 1 / axis->step : NAN;
    double uncertainty = axis->uncertainty + ARITHMETIC_SHARE;
    double mismatch = fabs(info->rate_hz / timed_hz - 1);
    bool header_is_finer = mismatch <= uncertainty && !axis->is_resampled;
    if (!isnan(timed_hz) && !header_is_finer) {
        if (mismatch > HEADER_ROUNDING + uncertainty) {
            warnings_add(warnings, WARNING_AMBIGUOUS,
                         "%s gives %.6g Hz but %s gives %.6g Hz, which is used: if that is wrong, "
                         "give --rate",
                         info->rate_from, info->rate_hz, timing->name, timed_hz);
        }
        bool is_whole = !axis->is_resampled &&
                        fabs(round(timed_hz) / timed_hz - 1) <= fmin(uncertainty, MOST_TIDYING);
        info->rate_hz = is_whole ? round(timed_hz) : timed_hz;
        text_copy(info->rate_from, sizeof info->rate_from, timing->name);
    }
    if (info->rate_hz < TABLE_LOWEST_RATE_HZ || info->rate_hz > TABLE_HIGHEST_RATE_HZ) {
        return fail(error,
                    "%s gives a rate of %.3g Hz, outside the limits of %g and %g Hz: give --rate",
                    info->rate_from, info->rate_hz, TABLE_LOWEST_RATE_HZ, TABLE_HIGHEST_RATE_HZ);
    }
    return true;
}
