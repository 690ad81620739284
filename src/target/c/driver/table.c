/* The titles, the header and the rows of a table, by the rules of `rpp run --batch`. */

static const size_t nowhere = (size_t)-1;

/* What the rows are for. */
typedef struct {
    const char *const *parameters, *const *lower_parameters; /* what a header may name */
    size_t wires;
    int is_closed; /* no further column can pass through */
    int lists;
    void (*give)(size_t wire, span field);
} layout;

static layout table;
/* Whether there has been a row, and the most fields in one. */
static int has_started;
static size_t widest;
/* The last line of words, and its number. The first row shows whether it is a header or a title. */
static row heading;
static unsigned long heading_line;
/* Words under what may have been the header: the width of that, and their own line. */
static size_t displaced_width;
static unsigned long displaced_line;
/* The wire of each of the header's columns, if there is a header. */
static size_t *columns;

/* `spellings_` pairs the other ways to write a letter beyond ASCII with its lower case. */
static int spells(span text, const char *lower) {
    while (length(text)) {
        const char *const *pair = spellings_;
        while (*pair && !(has_prefix(text, pair[0]) && has_prefix(whole(lower), pair[1]))) pair += 2;
        if (!*pair && lower_case(*text.start) != *lower) return 0;
        text.start += *pair ? strlen(pair[0]) : 1;
        lower += *pair ? strlen(pair[1]) : 1;
    }
    return !*lower;
}

/* Case counts only where it tells two parameters apart. */
static size_t parameter(span name) {
    for (size_t wire = 0; table.parameters[wire]; wire++) {
        if (length(name) == strlen(table.parameters[wire]) && has_prefix(name, table.parameters[wire])) return wire;
    }
    for (size_t wire = 0; table.lower_parameters[wire]; wire++) {
        if (spells(name, table.lower_parameters[wire])) return wire;
    }
    return nowhere;
}

/* As in `#low` and `low (mm)`. */
static size_t named_by(span cell) {
    while (begins(cell, "#")) cell.start++;
    return parameter(trimmed(until(cell, "(["), spaces));
}

/* As a data frame's index is, at first and once it has been read and saved again. */
static int is_unnamed(span cell) { return !length(cell) || has_prefix(cell, "Unnamed: "); }

/* What programs write for a value that is missing or is no number. */
static int is_no_number(span cell) {
    for (const char *const *known = no_numbers_; *known; known++) {
        if (spells(cell, *known)) return 1;
    }
    return !length(cell) || begins(cell, "=") || (begins(cell, "#") && ends(cell, "!?"));
}

/* What a line of words says of the parameters. */
typedef struct { int names_all, has_only_names, is_tabular, is_sure, is_missing_values; } reading;

static reading reading_of(const row *words) {
    size_t names = 0, others = 0, filled = 0, missing = 0;
    for (size_t column = 0; column < words->width; column++) {
        const span cell = words->cells[column];
        if (named_by(cell) != nowhere) names++;
        else if (!is_unnamed(cell)) others++;
        if (length(cell)) filled++;
        if (is_no_number(cell)) missing++;
    }
    reading found;
    found.names_all = names && names + 1 > table.wires;
    found.has_only_names = names && !others;
    found.is_tabular = words->delimited && filled > 1;
    found.is_sure = found.has_only_names || (found.is_tabular && found.names_all);
    found.is_missing_values = !names && missing == words->width;
    return found;
}

/* Whether each parameter that the words name has its own place, after so many columns. */
static int is_in_order(const row *words, size_t skipped) {
    for (size_t column = 0; column < words->width; column++) {
        const size_t wire = named_by(words->cells[column]);
        if (wire != nowhere && wire + skipped != column) return 0;
    }
    return 1;
}

/* The heading takes the buffer of its line with it. */
static void keep_heading(row *words) {
    static char *kept;
    const row old = heading;
    if (heading_line && reading_of(&old).is_tabular) displaced_width = old.width, displaced_line = line_number;
    heading = *words, *words = old, heading_line = line_number;
    free(kept);
    kept = line, line = NULL, line_capacity = 0;
}

/* A column that is taken by its place must not speak of another parameter. */
static void refuse_misplaced(span cell, size_t wire) {
    int is_other = named_by(cell) != nowhere, is_own = named_by(cell) == wire;
    for (const char *at = cell.start, *start = at; at <= cell.end; at++) {
        if (at < cell.end && (is_letter(*at) || is_one_of(*at, "0123456789") || *at & 0x80)) continue;
        is_other |= parameter(between(start, at)) != nowhere;
        is_own |= parameter(between(start, at)) == wire;
        start = at + 1;
    }
    if (is_other && !is_own) refuse(2, cell, "is not in its place, and the header does not name every parameter");
}

/* Settles the columns when the first row comes. */
static void read_header(const row *first) {
    const unsigned long first_line = line_number;
    const reading found = reading_of(&heading);
    if (displaced_line && displaced_width == first->width && !found.is_sure) {
        line_number = displaced_line;
        fail(2, "these words stand under a header, where a row belongs");
    }
    const int may_be_one_column = heading.width == 1 && is_grouped(trimmed(first->text, spaces), ",.'_ \t\v");
    if (!found.is_sure && !found.is_tabular && heading.width != first->width && !may_be_one_column) return;
    const size_t skipped = is_unnamed(heading.cells[0]) ? 1 : 0;
    const int in_order = is_in_order(&heading, skipped);
    const int by_name = (!in_order && found.has_only_names) || (found.names_all && (!in_order || table.is_closed));
    size_t capacity = 0;
    columns = (size_t *)with_room(NULL, heading.width, &capacity, sizeof *columns);
    line_number = heading_line;
    for (size_t column = 0; column < heading.width; column++) {
        const span cell = heading.cells[column];
        columns[column] = named_by(cell);
        for (size_t other = 0; columns[column] != nowhere && other < column; other++) {
            if (columns[other] == columns[column]) refuse(2, cell, "is named twice in the header");
        }
    }
    for (size_t column = skipped; column < heading.width && !by_name; column++) {
        columns[column] = column - skipped;
        if (found.names_all) continue;
        refuse_misplaced(heading.cells[column], columns[column]);
        if (column == 1 && skipped && is_unnamed(heading.cells[1])) fail(2, "the first two columns have no name");
    }
    line_number = first_line;
}

static span field_in(const row *numbers, size_t column) {
    if (column >= numbers->width || !length(numbers->cells[column])) {
        char cause[80];
        snprintf(cause, sizeof cause, "field %lu is empty; write 0 if that is meant", (unsigned long)column + 1);
        fail(2, cause);
    }
    return numbers->cells[column];
}

static void read_values(const row *numbers) {
    size_t width = numbers->width;
    refuse_grouped_number(numbers, columns && !holds(heading.text, ","));
    if (columns) {
        if (width > heading.width || (width < heading.width && !numbers->ends_empty)) {
            fail(2, "the row does not fit the header");
        }
        width = heading.width;
    } else if (numbers->ends_empty && (width < widest || (*table.parameters && width + 1 <= table.wires))) {
        width++;
    }
    for (size_t column = 0; column < width; column++) {
        const size_t wire = columns ? columns[column] : column;
        if (wire != nowhere) table.give(wire, field_in(numbers, column));
    }
    if (width > widest) widest = width;
}

static void begin_table(FILE *file, const char *name, layout wanted) {
    input = file, input_name = name, table = wanted;
    line_number = heading_line = displaced_line = 0;
    heading.width = widest = 0, has_started = 0;
    free(columns);
    columns = NULL;
}

/* Gives the fields of a line to the table's reader, and says whether it is a row. */
static int read_row(span text) {
    static row parted;
    if (take_comment_mark(&text)) {
        /* NumPy writes a header as a comment. It matters only if it changes the order. */
        if (has_started || heading_line || split(text, table.lists, &parted)) return 0;
        const reading found = reading_of(&parted);
        if (found.has_only_names && found.names_all && !is_in_order(&parted, 0)) keep_heading(&parted);
        return 0;
    }
    /* Most lines of a long file are like this, and reading them is most of its time. */
    if (has_started && !columns && all_digits(unsigned_part(text))) {
        table.give(0, text);
        widest += !widest;
        return 1;
    }
    const char *const cause = split(text, table.lists, &parted);
    if (cause) fail(2, cause);
    /* A data frame of one column writes a missing value as `""`. */
    if (!parted.width && parted.ends_empty && !parted.delimited) field_in(&parted, 0);
    if (!parted.width && !parted.bracketed) return 0;
    if (!has_started && is_words(&parted) && !reading_of(&heading).is_sure && !reading_of(&parted).is_missing_values) {
        keep_heading(&parted);
        return 0;
    }
    if (!has_started && heading_line) read_header(&parted);
    has_started = 1;
    read_values(&parted);
    return 1;
}

static void end_table(void) {
    line_number = heading_line;
    if (!has_started && heading_line) fail(2, "these words have no row of numbers under them");
    line_number = 0;
}
