// Constants that C17 does not have.
#pragma once

#define PI 3.14159265358979323846
#define SQRT_HALF 0.70710678118654752440

enum { PATH_SIZE = 4096 }; // holds any path, with its closing zero
