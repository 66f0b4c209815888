// The shape of a fall and its recovery, in a course with one value a second.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The seconds that a trough may span. A value is NaN where it is unknown.
typedef struct {
    const float *values;
    size_t first, end;
    double resting;    // the baseline of the trough that ended at `first`, or infinity
    double edge_share; // a trough starts and ends this share of its depth from the level outside
} Course;

typedef struct {
    size_t start, nadir;
    size_t recovery;   // the course's end, if that comes first
    double baseline;   // the level before the fall
    double fall;       // from the baseline to the nadir
    double prominence; // how far the course rises on the lower side; on the left if it is open
    bool is_open;      // the course ends before half of the fall is regained
    bool has_rest;     // it starts at a bend from a held level, and so is no drift
    bool is_gradual;   // no half of the fall comes at once, or lies in unknown seconds
} Trough;

// False unless this second is the lowest around it, and the course comes up again or ends soon.
bool trough_at(const Course *course, size_t nadir, Trough *trough);

// How far the course usually moves in ten seconds, outside a trough. 0 if too little of it is left.
// `scratch` has room for a value a second.
double course_wander(const Course *course, const Trough *trough, float *scratch);
