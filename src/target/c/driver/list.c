/* A number or a list as `rpp run` reads it: `5`, `[3,1,2]` or `[[1,2],[3,4]]`. */

enum { most_dimensions = sizeof((argument_ *)0)->lengths / sizeof(size_t) };

/* The value that is being read. A number is a list of no dimensions. */
static struct {
    argument_ *value;
    const type_ *type;
    int open, deepest, ended;      /* the lists that are open, the most that were, and whether one has ended */
    size_t items[most_dimensions]; /* of each that is open */
    int mark, separator;           /* the comma since the last item; what stands between numbers, or -1 */
} reader;

static size_t cell_bytes(int width) { return width == 0 || width > 32 ? 8 : width > 16 ? 4 : width > 8 ? 2 : 1; }

/* A failure of the value as a whole. */
static void misfit(const char *cause) {
    begin_failure();
    fprintf(stderr, "the value of `%s`: %s\n", parameters_[reader.type - types_], cause);
    exit(2);
}

static void begin_value(argument_ *value, const type_ *type) {
    reader.value = value, reader.type = type;
    reader.open = reader.deepest = reader.ended = reader.mark = 0, reader.separator = -1;
    value->count = 0, value->is_given = 1;
    for (int at = 0; at < type->dimensions; at++) value->lengths[at] = nowhere;
}

static void put_cell(uint64_t bits) {
    argument_ *const value = reader.value;
    const size_t bytes = cell_bytes(reader.type->width), at = value->count++;
    if (at == most_cells_) fail(3, "a list has too many cells");
    value->cells = with_room(value->cells, at, &value->capacity, bytes);
    if (bytes == 1) ((uint8_t *)value->cells)[at] = (uint8_t)bits;
    else if (bytes == 2) ((uint16_t *)value->cells)[at] = (uint16_t)bits;
    else if (bytes == 4) ((uint32_t *)value->cells)[at] = (uint32_t)bits;
    else ((uint64_t *)value->cells)[at] = bits;
}

static void count_item(void) {
    reader.mark = 0;
    if (reader.open) reader.items[reader.open - 1]++;
}

static void put_number(span text) {
    if (reader.open < reader.type->dimensions) misfit("a number stands where a list belongs");
    count_item();
    put_cell(number(text, reader.type->width, 1));
}

static void open_list(void) {
    if (!reader.open && reader.ended) misfit("a second list follows the first");
    if (reader.open == reader.type->dimensions) misfit("a list stands where a number belongs");
    count_item();
    reader.items[reader.open++] = 0;
    if (reader.open > reader.deepest) reader.deepest = reader.open;
}

static void close_list(void) {
    if (!reader.open) misfit("a `]` closes no `[`");
    const int depth = --reader.open;
    size_t *const first = &reader.value->lengths[depth];
    if (*first != nowhere && *first != reader.items[depth]) misfit("rows must be equally long");
    *first = reader.items[depth];
    reader.mark = 0, reader.ended = 1;
}

static void put_token(span token) {
    /* JSON has numbers as strings. */
    if (is_enclosed(token, "\"\"")) token = inside(token);
    if (reader.open && reader.items[reader.open - 1]) {
        if (reader.separator < 0) reader.separator = reader.mark;
        if (reader.separator != reader.mark) refuse(2, token, "has another separator before it than the rest");
        if (is_padded(token)) refuse(2, token, "is ambiguous: it may be thousands, or a number");
    }
    put_number(token);
}

/* A piece of a list ends between two numbers. */
static void feed(span piece) {
    while (length(piece)) {
        const span token = until(piece, "[],; \t\v\f\r\n");
        if (length(token)) put_token(token);
        else if (*piece.start == '[') open_list();
        else if (*piece.start == ']') close_list();
        else if (begins(piece, ",;")) {
            if (reader.mark || (reader.open && !reader.items[reader.open - 1])) {
                misfit("an item is empty; write 0 if that is meant");
            }
            reader.mark = *piece.start;
        }
        piece.start += length(token) ? length(token) : 1;
    }
}

/* The lengths after a 0 belong to no row. */
static void end_value(void) {
    if (reader.open) misfit("a `[` is not closed");
    for (int at = 0; at < reader.type->dimensions; at++) {
        const size_t stated = reader.type->lengths[at];
        size_t *const found = &reader.value->lengths[at];
        if (at >= reader.deepest) *found = stated == nowhere ? 0 : stated;
        if (stated != nowhere && *found != stated) misfit("a length is not the stated one");
    }
}
