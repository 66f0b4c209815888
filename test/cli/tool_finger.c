// A simulated finger between the LED drive and the photodiodes, as a filter on raw stereo floats
// at 22050 Hz. It beats 72 times a minute, 2 % deep in red and 4 % in IR, so that R is 0.5.
#include <math.h>
#include <stdio.h>

enum { RATE_HZ = 22050, BLOCK_FRAMES = 441 };

static const double BEAT_S = 60.0 / 72;
static const double DEPTHS[2] = {0.02, 0.04};

// From 0 to 1: a quick rise and a slow fall.
static double blood(double time_s) {
    double rise = fmod(time_s, BEAT_S) / 0.13;
    return rise * rise * exp(2 - 2 * rise);
}

int main(void) {
    float frames[BLOCK_FRAMES][2];
    long done = 0;
    for (size_t count; (count = fread(frames, sizeof frames[0], BLOCK_FRAMES, stdin)) > 0;) {
        for (size_t i = 0; i < count; i++) {
            double filling = blood((double)done++ / RATE_HZ);
            double light[2];
            for (int led = 0; led < 2; led++) {
                // An LED conducts one way only.
                light[led] = fmax(frames[i][led], 0) * (1 - DEPTHS[led] * filling);
            }
            frames[i][0] = (float)(0.05 + 0.6 * light[0] + 0.1 * light[1]);
            frames[i][1] = (float)(0.05 + 0.1 * light[0] + 0.6 * light[1]);
        }
        if (fwrite(frames, sizeof frames[0], count, stdout) != count || fflush(stdout) != 0) {
            return 1;
        }
    }
    return 0;
}
