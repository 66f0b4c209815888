#include "output/figure/page.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// What journals ask for.
static const double PRINT_PIXELS_PER_INCH = 300;
static const double SCREEN_PIXELS_PER_INCH = 96;

// Five inches fit a lab report, and the type stays legible when reduced to one column.
static const double DEFAULT_WIDTH_IN = 5;

// A size in pixels is drawn as a figure of about this size, so that more pixels make it sharper
// and not its type smaller.
static const double PIXEL_WIDTH_IN = 6.25, PIXEL_HEIGHT_IN = 4;

static const double LEAST_WIDTH_IN = 50 / 25.4, LEAST_HEIGHT_IN = 25 / 25.4, MOST_IN = 1000 / 25.4;
static const double MOST_PIXELS = 5000;

static const struct {
    const char *name;
    double per_inch; // 0 for pixels
} UNITS[] = {{"", 0}, {"px", 0}, {"mm", 25.4}, {"cm", 2.54}, {"in", 1}};

const char *const FIGURE_ENDINGS[] = {"", "png", "svg", "pdf", "gp", NULL};

FigureFormat figure_format_of(const char *path) {
    const char *dot = strrchr(text_base_name(path), '.');
    for (FigureFormat format = FORMAT_PNG; dot != NULL && format <= FORMAT_SCRIPT; format++) {
        if (text_equals_ignoring_case(dot + 1, FIGURE_ENDINGS[format])) {
            return format;
        }
    }
    return FORMAT_NONE;
}

PageSize page_default_size(void) {
    return (PageSize){DEFAULT_WIDTH_IN * POINTS_PER_INCH, 0, PRINT_PIXELS_PER_INCH};
}

// Reads a number and its unit, and moves past them. Returns the unit's place in UNITS.
static size_t read_length(const char **text, double *number) {
    char digits[16] = "";
    size_t length = strspn(*text, "0123456789.");
    memcpy(digits, *text, length < sizeof digits ? length : 0);
    if (text_to_numbers(digits, number, 1) == 0 || *number == 0) {
        *number = NAN;
    }
    *text += length;
    for (size_t unit = 1; unit < COUNT_OF(UNITS); unit++) {
        if (text_starts_ignoring_case(*text, UNITS[unit].name)) {
            *text += 2;
            return unit;
        }
    }
    return 0;
}

bool page_size_parse(const char *text, PageSize *size, Error *error) {
    const char *rest = text_equals_ignoring_case(text, "column") ? "85mm"
                       : text_equals_ignoring_case(text, "page") ? "170mm"
                                                                 : text;
    double width = 0;
    double height = 0;
    size_t width_unit = read_length(&rest, &width);
    size_t unit = width_unit;
    if (*rest == 'x' || *rest == 'X' || *rest == ',') {
        rest++;
        unit = read_length(&rest, &height);
    }
    if (*rest != '\0' || isnan(width + height) || (width_unit != 0 && width_unit != unit)) {
        return fail_usage(error,
                          "--size cannot be '%s': give column, page, a width as in 85mm, or both "
                          "sides as in 16x9cm, 6x4in or 800x600 (pixels)",
                          text);
    }
    bool is_pixels = UNITS[unit].per_inch == 0;
    double per_inch = UNITS[unit].per_inch;
    if (is_pixels) {
        per_inch = fmin(width / PIXEL_WIDTH_IN, height > 0 ? height / PIXEL_HEIGHT_IN : INFINITY);
        per_inch = fmax(per_inch, SCREEN_PIXELS_PER_INCH);
    }
    double longest_in = fmax(width, height) / per_inch;
    if (width / per_inch < LEAST_WIDTH_IN || (height > 0 && height / per_inch < LEAST_HEIGHT_IN) ||
        longest_in > MOST_IN || (is_pixels && fmax(width, height) > MOST_PIXELS)) {
        return fail_usage(error,
                          "--size %s is out of range: give from 50x25mm to 1000x1000mm, or with no "
                          "unit from 200x100 to 5000x5000 pixels",
                          text);
    }
    *size =
        (PageSize){width / per_inch * POINTS_PER_INCH, height / per_inch * POINTS_PER_INCH,
                   is_pixels ? per_inch : fmin(PRINT_PIXELS_PER_INCH, MOST_PIXELS / longest_in)};
    return true;
}
