#include "base/os/svg_converter.h"

#include "base/array.h"
#include "base/os/shared_library.h"
#include "base/os/worker.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { CAIRO_FORMAT_RGB24 = 1, CAIRO_WRITE_ERROR = 11 };

// On figures, higher levels take twice the time for a tenth fewer bytes.
enum { ZLIB_LEVEL = 3 };

typedef struct {
    double x, y, width, height;
} Viewport;

typedef int Writer(void *stream, const unsigned char *bytes, unsigned size);

// librsvg 2.46 or later, and the cairo, GObject and zlib that it brings along. They are declared
// here because their development packages are many times the size of the libraries.
static struct {
    void *(*rsvg_handle_new_from_data)(const char *bytes, size_t size, void *error);
    int (*rsvg_handle_render_document)(void *handle, void *cairo, const Viewport *, void *error);
    void (*g_object_unref)(void *handle);
    void *(*cairo_image_surface_create_for_data)(void *pixels, int format, int width, int height,
                                                 int stride);
    void *(*cairo_pdf_surface_create_for_stream)(Writer *, void *stream, double width_pt,
                                                 double height_pt);
    void *(*cairo_create)(void *surface);
    void (*cairo_destroy)(void *cairo);
    void (*cairo_surface_finish)(void *surface);
    int (*cairo_surface_status)(void *surface);
    void (*cairo_surface_destroy)(void *surface);
    unsigned long (*compressBound)(unsigned long size);
    int (*compress2)(void *to, unsigned long *to_size, const void *from, unsigned long size,
                     int level);
    unsigned long (*crc32)(unsigned long crc, const void *bytes, unsigned size);
    bool is_loaded;
} library;

static void load(void) {
    const LibraryFunction functions[] = {
        LIBRARY_FUNCTION(library, rsvg_handle_new_from_data),
        LIBRARY_FUNCTION(library, rsvg_handle_render_document),
        LIBRARY_FUNCTION(library, g_object_unref),
        LIBRARY_FUNCTION(library, cairo_image_surface_create_for_data),
        LIBRARY_FUNCTION(library, cairo_pdf_surface_create_for_stream),
        LIBRARY_FUNCTION(library, cairo_create),
        LIBRARY_FUNCTION(library, cairo_destroy),
        LIBRARY_FUNCTION(library, cairo_surface_finish),
        LIBRARY_FUNCTION(library, cairo_surface_status),
        LIBRARY_FUNCTION(library, cairo_surface_destroy),
        LIBRARY_FUNCTION(library, compressBound),
        LIBRARY_FUNCTION(library, compress2),
        LIBRARY_FUNCTION(library, crc32),
    };
    library.is_loaded = shared_library_load("librsvg-2.so.2", functions, COUNT_OF(functions));
}

bool svg_converter_load(Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return library.is_loaded ||
           fail(error, "PNG and PDF need librsvg 2.46 or later: install it (on Debian and Ubuntu: "
                       "sudo apt install librsvg2-2)");
}

// Draws on the surface, and then destroys it.
static bool draw(FileContent svg, void *surface, double width, double height) {
    // The library starts threads that stay. They inherit this, so that none of them takes a signal.
    signals_hold();
    void *handle = library.rsvg_handle_new_from_data(svg.bytes, svg.size, NULL);
    void *cairo = library.cairo_create(surface);
    bool is_drawn = handle != NULL && library.rsvg_handle_render_document(
                                          handle, cairo, &(Viewport){0, 0, width, height}, NULL);
    if (handle != NULL) {
        library.g_object_unref(handle);
    }
    library.cairo_destroy(cairo);
    library.cairo_surface_finish(surface);
    is_drawn = is_drawn && library.cairo_surface_status(surface) == 0;
    library.cairo_surface_destroy(surface);
    signals_release();
    return is_drawn;
}

static bool close_result(FILE *stream, bool is_whole, FileContent *content, Error *error) {
    if (stream != NULL && (ferror(stream) | fclose(stream)) == 0 && is_whole) {
        return true;
    }
    free(content->bytes);
    *content = (FileContent){0};
    return fail(error, "librsvg could not draw the figure, as when memory is short: give a smaller "
                       "--size, or name the figure .svg");
}

static int write_to_stream(void *stream, const unsigned char *bytes, unsigned size) {
    return fwrite(bytes, 1, size, stream) == size ? 0 : CAIRO_WRITE_ERROR;
}

bool svg_to_pdf(FileContent svg, double width_pt, double height_pt, FileContent *pdf,
                Error *error) {
    *pdf = (FileContent){0};
    if (!svg_converter_load(error)) {
        return false;
    }
    FILE *stream = disk_open_memory(pdf);
    bool is_drawn = stream != NULL && draw(svg,
                                           library.cairo_pdf_surface_create_for_stream(
                                               write_to_stream, stream, width_pt, height_pt),
                                           width_pt, height_pt);
    return close_result(stream, is_drawn, pdf, error);
}

static void put_big_endian(unsigned char *to, unsigned long value) {
    for (int i = 0; i < 4; i++) {
        to[i] = (unsigned char)(value >> (24 - 8 * i));
    }
}

static void write_chunk(FILE *stream, const char *type, const void *bytes, size_t size) {
    unsigned char number[4];
    put_big_endian(number, size);
    fwrite(number, 1, sizeof number, stream);
    fputs(type, stream);
    fwrite(bytes, 1, size, stream);
    put_big_endian(number, library.crc32(library.crc32(0, type, 4), bytes, (unsigned)size));
    fwrite(number, 1, sizeof number, stream);
}

// In place, from cairo's words to PNG's rows: a zero for no filter, then red, green and blue. The
// first pixel is read before it is overwritten, and from there on the writing falls behind.
static size_t pack_rows(uint32_t *pixels, size_t width, size_t height) {
    unsigned char *next = (unsigned char *)pixels;
    for (size_t row = 0; row < height; row++) {
        for (size_t column = 0; column < width; column++) {
            uint32_t pixel = pixels[row * width + column];
            if (column == 0) {
                *next++ = 0;
            }
            *next++ = (unsigned char)(pixel >> 16);
            *next++ = (unsigned char)(pixel >> 8);
            *next++ = (unsigned char)pixel;
        }
    }
    return height * (1 + 3 * width);
}

// cairo's own PNG writer takes longer than the drawing, and states no resolution, so that a word
// processor would paste the picture at three times its size.
static bool write_png(FILE *stream, uint32_t *pixels, size_t width, size_t height,
                      double pixels_per_inch) {
    unsigned char header[13] = {[8] = 8, 2}; // 8 bits each of red, green and blue
    unsigned char density[9] = {[8] = 1};    // pixels per metre
    put_big_endian(header, width);
    put_big_endian(header + 4, height);
    put_big_endian(density, (unsigned long)lround(pixels_per_inch / 0.0254));
    memcpy(density + 4, density, 4);
    size_t size = pack_rows(pixels, width, height);
    unsigned long packed_size = library.compressBound(size);
    void *packed = malloc(packed_size);
    bool is_packed =
        packed != NULL && library.compress2(packed, &packed_size, pixels, size, ZLIB_LEVEL) == 0;
    if (is_packed) {
        fputs("\x89PNG\r\n\x1A\n", stream);
        write_chunk(stream, "IHDR", header, sizeof header);
        write_chunk(stream, "pHYs", density, sizeof density);
        write_chunk(stream, "IDAT", packed, packed_size);
        write_chunk(stream, "IEND", "", 0);
    }
    free(packed);
    return is_packed;
}

bool svg_to_png(FileContent svg, int width_px, int height_px, double pixels_per_inch,
                FileContent *png, Error *error) {
    *png = (FileContent){0};
    if (!svg_converter_load(error)) {
        return false;
    }
    size_t size = (size_t)width_px * (size_t)height_px * sizeof(uint32_t);
    uint32_t *pixels = malloc(size);
    FILE *stream = pixels != NULL ? disk_open_memory(png) : NULL;
    bool is_drawn = stream != NULL;
    if (is_drawn) {
        memset(pixels, 0xFF, size); // white, also where rounding leaves a sliver undrawn
        void *surface = library.cairo_image_surface_create_for_data(
            pixels, CAIRO_FORMAT_RGB24, width_px, height_px, width_px * (int)sizeof *pixels);
        is_drawn = draw(svg, surface, width_px, height_px) &&
                   write_png(stream, pixels, (size_t)width_px, (size_t)height_px, pixels_per_inch);
    }
    free(pixels);
    return close_result(stream, is_drawn, png, error);
}
