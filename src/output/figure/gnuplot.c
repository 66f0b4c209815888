#include "output/figure/gnuplot.h"

#include "base/array.h"
#include "base/text.h"
#include "output/figure/fonts.h"
#include "output/figure/script.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { PNG_HEADER_SIZE = 33, PNG_DENSITY_SIZE = 21 };

// -d leaves out ~/.gnuplot and the system's settings.
static const char *const GNUPLOT[] = {"gnuplot", "-d", NULL};

bool gnuplot_is_installed(void) {
    ChildResult result;
    int cause = child_run(GNUPLOT, (FileContent){0}, &result);
    child_result_free(&result);
    return cause != ENOENT;
}

// gnuplot's last line of complaint is the one that says what went wrong.
static bool fail_run(ChildResult *run, Error *error) {
    char *said = run->messages.bytes;
    for (size_t length = run->messages.size;
         length > 0 && (unsigned char)said[length - 1] <= ' ';) {
        said[--length] = '\0';
    }
    const char *line = strrchr(said, '\n') != NULL ? strrchr(said, '\n') + 1 : said;
    line += strspn(line, " \t");
    return fail(
        error,
        "gnuplot failed (%.300s): pictures take version 5.2 or later with cairo (on Debian and "
        "Ubuntu: sudo apt install gnuplot-nox)",
        run->signal != NULL ? run->signal
        : *line != '\0'     ? line
                            : "no whole picture came from it, as under a limit on file size");
}

static bool is_whole(const FileContent *picture, FigureFormat format) {
    const char *last = format == FORMAT_PNG ? "IEND" : format == FORMAT_PDF ? "%%EOF" : "</svg>";
    size_t tail = PNG_HEADER_SIZE;
    return picture->size > tail &&
           text_occurs_in(last, picture->bytes + picture->size - tail, tail);
}

static void put_big_endian(unsigned char *to, uint32_t value) {
    for (int i = 0; i < 4; i++) {
        to[i] = (unsigned char)(value >> (24 - 8 * i));
    }
}

// gnuplot states no resolution, so a word processor would paste the picture at three times its
// size. This puts a pHYs chunk after the header.
static void state_resolution(FileContent *png, double pixels_per_inch) {
    unsigned char chunk[PNG_DENSITY_SIZE] = {0, 0, 0, 9, 'p', 'H', 'Y', 's', [16] = 1};
    if (text_occurs_in("pHYs", png->bytes, size_min(png->size, 256))) {
        return;
    }
    uint32_t per_metre = (uint32_t)lround(pixels_per_inch / 0.0254);
    put_big_endian(chunk + 8, per_metre);
    put_big_endian(chunk + 12, per_metre);
    uint32_t crc = UINT32_MAX;
    for (size_t i = 4; i < 17; i++) {
        crc ^= chunk[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
        }
    }
    put_big_endian(chunk + 17, ~crc);
    char *grown = realloc(png->bytes, png->size + sizeof chunk);
    if (grown == NULL) {
        return;
    }
    png->bytes = grown;
    char *place = grown + PNG_HEADER_SIZE;
    memmove(place + sizeof chunk, place, png->size - PNG_HEADER_SIZE);
    memcpy(place, chunk, sizeof chunk);
    png->size += sizeof chunk;
}

static bool draw(FileContent script, FigureFormat format, FileContent *picture, Error *error) {
    ChildResult run;
    int cause = child_run(GNUPLOT, script, &run);
    bool is_drawn = cause == 0 && run.has_succeeded && is_whole(&run.output, format);
    if (is_drawn) {
        *picture = run.output;
        run.output = (FileContent){0};
    } else if (cause == ENOENT) {
        fail(error, "pictures need gnuplot, which is not installed: " GNUPLOT_REMEDY
                    ", or name the figure .gp for a script to run elsewhere");
    } else if (cause != 0) {
        fail(error,
             "cannot run gnuplot (%s): check that the command gnuplot works, and that no limit on "
             "memory or file size is in its way",
             strerror(cause));
    } else {
        fail_run(&run, error);
    }
    child_result_free(&run);
    return is_drawn;
}

static bool make_script(const Figure *figure, PageSize size, FigureFormat format, const char *name,
                        FileContent *script, Error *error) {
    char stem[FIGURE_TEXT_SIZE];
    text_copy(stem, sizeof stem, strcmp(name, "-") == 0 ? "figure" : text_base_name(name));
    if (figure_format_of(stem) == FORMAT_SCRIPT) {
        stem[strlen(stem) - strlen(".gp")] = '\0';
    }
    Layout layout;
    bool is_made = layout_figure(figure, size, &layout, error);
    if (is_made && format != FORMAT_SVG) {
        fonts_replace_missing(&layout);
    }
    if (is_made) {
        FILE *stream = disk_open_memory(script);
        if (stream != NULL) {
            script_write(stream, figure, &layout, format, size.pixels_per_inch, stem);
        }
        is_made = (stream != NULL && (ferror(stream) | fclose(stream)) == 0) || fail_memory(error);
    }
    layout_free(&layout);
    return is_made;
}

bool gnuplot_render(const Figure *figure, PageSize size, FigureFormat format, const char *name,
                    FileContent *content, Error *error) {
    FileContent script = {0};
    *content = (FileContent){0};
    bool is_made = make_script(figure, size, format, name, &script, error);
    if (is_made && format == FORMAT_SCRIPT) {
        *content = script;
        return true;
    }
    is_made = is_made && draw(script, format, content, error);
    free(script.bytes);
    if (is_made && format == FORMAT_PNG) {
        state_resolution(content, size.pixels_per_inch);
    }
    return is_made;
}
