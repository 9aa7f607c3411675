/*
 * The chart has no symmetry, and each part shows one kind of fault:
 *
 *   the letter F, and the corners numbered 1 to 4    flips, and halves that are swapped
 *   a white border, one pixel wide, and its rulers   shifts by a row or a column
 *   the diagonals and the circle                     rows or columns that are lost or doubled
 *   a staircase of greys                             sums, and clipping
 *
 * The background stays below a quarter of white, so that it survives 2 x 2 binning.
 */
#include "sensor/chart.h"

#include "base/minmax.h"

enum { WHITE = 60000, GREY = 32000, DARKEST = 7000, SHADING = 3500, CHECKER = 2000 };
enum { SQUARES = 16, STAIRS = 8, GLYPH_WIDTH = 3, GLYPH_HEIGHT = 5, RULER_STEP = 10 };

static const char letter_f[] = "###"
                               "#.."
                               "##."
                               "#.."
                               "#..";
static const char *const digits[] = {".#.##..#..#.###", "###..#####..###", "###..#.##..####",
                                     "#.##.####..#..#"};

/* Whatever falls outside the picture is left out. */
static void fill(const Picture *chart, size_t left, size_t top, size_t width, size_t height,
                 uint16_t value) {
    for (size_t y = top; y < top + height && y < chart->height; y++)
        for (size_t x = left; x < left + width && x < chart->width; x++)
            picture_row(chart, y)[x] = value;
}

static void draw_background(const Picture *chart) {
    for (size_t y = 0; y < chart->height; y++) {
        size_t shade = DARKEST + SHADING * y / chart->height;
        for (size_t square = 0; square < SQUARES; square++) {
            size_t left = square * chart->width / SQUARES;
            size_t right = (square + 1) * chart->width / SQUARES;
            size_t checker = (square + y * SQUARES / chart->height) % 2 * CHECKER;
            fill(chart, left, y, right - left, 1,
                 (uint16_t)(shade + checker + SHADING * square / SQUARES));
        }
    }
}

static void draw_glyph(const Picture *chart, const char *glyph, size_t left, size_t top,
                       size_t scale) {
    for (size_t y = 0; y < GLYPH_HEIGHT; y++)
        for (size_t x = 0; x < GLYPH_WIDTH; x++)
            if (glyph[y * GLYPH_WIDTH + x] == '#')
                fill(chart, left + x * scale, top + y * scale, scale, scale, WHITE);
}

static void draw_glyphs(const Picture *chart, size_t side) {
    size_t small = side / 48;
    size_t margin = 3 * small;
    for (size_t i = 0; i < COUNT_OF(digits); i++) {
        size_t left = i % 2 ? chart->width - margin - GLYPH_WIDTH * small : margin;
        size_t top = i / 2 ? chart->height - margin - GLYPH_HEIGHT * small : margin;
        draw_glyph(chart, digits[i], left, top, small);
    }
    size_t large = side / 12;
    draw_glyph(chart, letter_f, (chart->width - GLYPH_WIDTH * large) / 2,
               (chart->height - GLYPH_HEIGHT * large) / 2, large);
}

static void draw_diagonals(const Picture *chart, size_t pen) {
    size_t steps = MAX_OF(chart->width, chart->height);
    for (size_t i = 0; i < steps; i++) {
        size_t x = i * chart->width / steps;
        size_t y = i * chart->height / steps;
        fill(chart, x, y, pen, 1, GREY);
        fill(chart, chart->width - 1 - x, y, pen, 1, GREY / 2);
    }
}

static void draw_circle(const Picture *chart, size_t radius, size_t pen) {
    size_t middle_x = chart->width / 2;
    size_t middle_y = chart->height / 2;
    for (size_t near = 0, far = radius; near < far; near++) {
        if (near * near + far * far > radius * radius + radius)
            far--;
        for (size_t octant = 0; octant < 8; octant++) {
            size_t x = octant & 4 ? near : far;
            size_t y = octant & 4 ? far : near;
            fill(chart, octant & 1 ? middle_x + x : middle_x - x,
                 octant & 2 ? middle_y + y : middle_y - y, pen, pen, GREY);
        }
    }
}

static void draw_staircase(const Picture *chart) {
    size_t width = chart->width / 2 / STAIRS;
    for (size_t i = 0; i < STAIRS; i++)
        fill(chart, chart->width / 4 + i * width, chart->height * 7 / 8, width, chart->height / 16,
             (uint16_t)(WHITE * (i + 1) / STAIRS));
}

/* A mark every ten pixels along the top and the left, and a longer one every hundred. */
static void draw_border(const Picture *chart, size_t mark) {
    for (size_t i = 1; i * RULER_STEP < chart->width || i * RULER_STEP < chart->height; i++) {
        size_t length = i % RULER_STEP ? mark : 2 * mark;
        fill(chart, i * RULER_STEP, 0, 1, length, WHITE);
        fill(chart, 0, i * RULER_STEP, length, 1, WHITE);
    }
    fill(chart, 0, 0, chart->width, 1, WHITE);
    fill(chart, 0, chart->height - 1, chart->width, 1, WHITE);
    fill(chart, 0, 0, 1, chart->height, WHITE);
    fill(chart, chart->width - 1, 0, 1, chart->height, WHITE);
}

/*
 * The chart of a linear sensor, or of an array too small to draw on: a ramp of greys, in which
 * pixels 1, 2, 4, 8 and so on are white.
 */
static void draw_slope(const Picture *chart) {
    size_t count = chart->width * chart->height;
    for (size_t i = 0; i < count; i++)
        chart->pixels[i] = (uint16_t)(DARKEST + (GREY - DARKEST) * i / count);
    for (size_t i = 1; i <= count; i *= 2)
        chart->pixels[i - 1] = WHITE;
}

Picture chart_of(Arena *arena, size_t width, size_t height) {
    Picture chart = picture_new(arena, width, height);
    size_t side = MIN_OF(width, height);
    if (side < 12) {
        draw_slope(&chart);
        return chart;
    }
    size_t pen = 1 + side / 300;
    draw_background(&chart);
    draw_diagonals(&chart, pen);
    draw_circle(&chart, side / 3, pen);
    draw_staircase(&chart);
    draw_glyphs(&chart, side);
    draw_border(&chart, side / 64);
    return chart;
}
