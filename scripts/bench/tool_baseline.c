// What the benchmark measures against, in C: decoding a file and nothing else, or the lock-in as
// one would first write it. It also makes the plain 16-bit copy that all are measured on.
#include <math.h>
#include <sndfile.h>
#include <stdio.h>
#include <string.h>

enum { BLOCK = 16384, CHANNELS = 2, CARRIERS = 2 };

static const double CARRIERS_HZ[CARRIERS] = {500, 327};
static const double ALPHA = 0.005;

// Four lock-ins of two poles each. Returns the sum of their outputs, so that none is optimised out.
static double plain_loop(const float *frames, sf_count_t count, sf_count_t first, double rate_hz,
                         double state[CARRIERS][CHANNELS][4]) {
    double sum = 0;
    for (sf_count_t i = 0; i < count; i++) {
        for (int carrier = 0; carrier < CARRIERS; carrier++) {
            double angle = 2 * M_PI * CARRIERS_HZ[carrier] * (double)(first + i) / rate_hz;
            double cosine = cos(angle);
            double sine = sin(angle);
            for (int channel = 0; channel < CHANNELS; channel++) {
                double *y = state[carrier][channel];
                y[0] += ALPHA * (frames[i * CHANNELS + channel] * cosine - y[0]);
                y[1] += ALPHA * (frames[i * CHANNELS + channel] * sine - y[1]);
                y[2] += ALPHA * (y[0] - y[2]);
                y[3] += ALPHA * (y[1] - y[3]);
                sum += sqrt(y[2] * y[2] + y[3] * y[3]);
            }
        }
    }
    return sum;
}

int main(int argc, char **argv) {
    SF_INFO header = {0};
    SNDFILE *file = argc >= 3 ? sf_open(argv[2], SFM_READ, &header) : NULL;
    if (file == NULL || header.channels != CHANNELS) {
        fputs("usage: tool_baseline decode|loop STEREO_FILE, or copy STEREO_FILE NEW_FILE\n",
              stderr);
        return 2;
    }
    SF_INFO plain = {0, header.samplerate, CHANNELS, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    SNDFILE *copy = argc == 4 ? sf_open(argv[3], SFM_WRITE, &plain) : NULL;
    static float frames[BLOCK * CHANNELS];
    double state[CARRIERS][CHANNELS][4] = {0};
    double sum = 0;
    for (sf_count_t done = 0, count; (count = sf_readf_float(file, frames, BLOCK)) > 0;
         done += count) {
        if (strcmp(argv[1], "loop") == 0) {
            sum += plain_loop(frames, count, done, header.samplerate, state);
        } else if (copy != NULL) {
            sf_writef_float(copy, frames, count);
        }
    }
    sf_close(file);
    printf("%g\n", sum);
    return argc == 4 && (copy == NULL || sf_close(copy) != 0);
}
