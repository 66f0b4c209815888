// Calibration files: a curve that is accepted has to give a number for every R.
#include "formats/calibration_file.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FILE *stream = size > 0 ? fmemopen((void *)data, size, "r") : NULL;
    if (stream == NULL) {
        return 0;
    }
    Curve curve;
    Error error;
    if (curve_file_read(stream, "bench.ini", &curve, &error)) {
        const double *wavelengths_nm = curve.calibration.wavelengths_nm;
        char text[CURVE_TEXT_SIZE];
        curve_describe(&curve, wavelengths_nm, text, sizeof text);
        if (!isfinite(curve_spo2_pct(&curve, wavelengths_nm, 0.05)) ||
            !isfinite(curve_spo2_pct(&curve, wavelengths_nm, 20))) {
            abort();
        }
    } else if (strstr(error.message, "bench.ini") == NULL) {
        abort();
    }
    fclose(stream);
    return 0;
}
