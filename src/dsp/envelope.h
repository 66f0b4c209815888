// Reduces long signals to the lowest and highest value of each short stretch, so that a figure
// stays small and still shows every spike.
#pragma once

#include <math.h>
#include <stddef.h>

typedef struct {
    double x, y;
} Point;

// Free `items` when done.
typedef struct {
    Point *items;
    size_t count, capacity;
} PointList;

typedef struct {
    Point low, high;
} Bounds;

#define NO_BOUNDS ((Bounds){{NAN, NAN}, {NAN, NAN}})

// Takes in every point whose y is not NaN.
Bounds bounds_widen(Bounds bounds, const PointList *points);

// At 300 dpi a stretch is then narrower than the line that draws it, on a whole page's width.
enum { ENVELOPE_STRETCHES = 1000 };

typedef struct Envelope Envelope;

// For frame_count frames of interleaved channels, the first at first_x. It appends to one list for
// each channel: two points for each stretch, or the samples themselves if they are no more.
// A stretch with no sample gives NaN. NULL when memory runs out.
Envelope *envelope_create(size_t channel_count, size_t frame_count, double first_x, double step_x,
                          PointList *lists);

// The result does not depend on the block size. Frames beyond frame_count are ignored.
void envelope_add(Envelope *envelope, const float *frames, size_t count);

void envelope_destroy(Envelope *envelope);
