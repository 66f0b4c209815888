// A low SpO2 that may come only from assuming the wrong LEDs, as for a bench's light that has been
// parted from its description.
#include "instrument/diagnosis/subjects.h"

#include <math.h>

// A healthy person at rest reads above this.
static const double HEALTHY_PCT = 92;
// An oximeter is good to 2 or 3 points, so a reading may pass 100 % by that much.
static const double HIGHEST_PCT = 103;

void diagnose_wavelengths(const SourceInfo *info, const VitalsFacts *vitals, Warnings *warnings) {
    if (!info->wavelengths_are_assumed || !vitals->oxygen.is_converted ||
        vitals->oxygen.swap == SWAP_SEEN) {
        return;
    }
    const VitalsOptions *options = vitals->options;
    const double *assumed_nm = options->wavelengths_nm;
    const double *bench_nm = signal_usual_nm(SIGNAL_MODULATED);
    double assumed_pct = curve_spo2_pct(&options->curve, assumed_nm, vitals->ratio_r);
    double bench_pct = curve_spo2_pct(&options->curve, bench_nm, vitals->ratio_r);
    if (assumed_pct < HEALTHY_PCT && bench_pct >= HEALTHY_PCT && bench_pct <= HIGHEST_PCT) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "the capture does not name its LEDs, so SpO2 is for a sensor's %g and %g nm; "
                     "with a lock-in bench's it would be %.0f %%: give --wavelengths %g,%g for a "
                     "bench, or %g,%g for a sensor",
                     assumed_nm[LED_RED], assumed_nm[LED_IR], fmin(bench_pct, 100),
                     bench_nm[LED_RED], bench_nm[LED_IR], assumed_nm[LED_RED], assumed_nm[LED_IR]);
    }
}
