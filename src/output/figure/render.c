#include "output/figure/render.h"

#include "base/os/svg_converter.h"
#include "base/text.h"
#include "output/figure/script.h"
#include "output/figure/svg.h"

#include <stdlib.h>
#include <string.h>

static void write_script(FILE *stream, const Figure *figure, const Layout *layout,
                         double pixels_per_inch, const char *name) {
    char stem[FIGURE_TEXT_SIZE];
    text_copy(stem, sizeof stem, strcmp(name, "-") == 0 ? "figure" : text_base_name(name));
    if (figure_format_of(stem) == FORMAT_SCRIPT) {
        stem[strlen(stem) - strlen(".gp")] = '\0';
    }
    script_write(stream, figure, layout, pixels_per_inch, stem);
}

bool figure_render(const Figure *figure, PageSize *size, FigureFormat format, const char *name,
                   FileContent *content, Error *error) {
    FileContent text = {0};
    Layout layout;
    *content = text;
    bool is_made = layout_figure(figure, *size, &layout, error);
    if (is_made) {
        size->height_pt = layout.height_pt;
        FILE *stream = disk_open_memory(&text);
        if (stream != NULL && format == FORMAT_SCRIPT) {
            write_script(stream, figure, &layout, size->pixels_per_inch, name);
        } else if (stream != NULL) {
            svg_write(stream, figure, &layout);
        }
        is_made = (stream != NULL && (ferror(stream) | fclose(stream)) == 0) || fail_memory(error);
    }
    layout_free(&layout);
    if (is_made && (format == FORMAT_SVG || format == FORMAT_SCRIPT)) {
        *content = text;
        return true;
    }
    is_made = is_made && figure_convert(text, *size, format, content, error);
    free(text.bytes);
    return is_made;
}

bool figure_convert(FileContent svg, PageSize size, FigureFormat format, FileContent *content,
                    Error *error) {
    double px_per_pt = size.pixels_per_inch / POINTS_PER_INCH;
    return format == FORMAT_PDF ? svg_to_pdf(svg, size.width_pt, size.height_pt, content, error)
                                : svg_to_png(svg, (int)lround(size.width_pt * px_per_pt),
                                             (int)lround(size.height_pt * px_per_pt),
                                             size.pixels_per_inch, content, error);
}
