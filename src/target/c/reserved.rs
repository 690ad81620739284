//! The names that C, C++ and their libraries keep for themselves.

/// The keywords, and the macros that compilers and the standard headers define.
const WORDS: &str = "EOF NULL alignas alignof and and_eq asm assert auto bitand bitor bool break \
    case catch char class co_await co_return co_yield compl concept const const_cast consteval \
    constexpr constinit continue decltype default defined delete do double dynamic_cast else enum \
    errno explicit export extern false float for friend goto i386 if inline int linux long main \
    mutable namespace new noexcept not not_eq nullptr offsetof operator or or_eq private protected \
    public register reinterpret_cast requires restrict return short signed sizeof static \
    static_assert static_cast std stderr stdin stdout struct switch template this thread_local \
    throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using virtual \
    void volatile while xor xor_eq";

/// The functions that compilers know without a header, and those that the driver calls.
const FUNCTIONS: &str = "abort abs aligned_alloc alloca bcmp bcopy bzero calloc dcgettext \
    dgettext execl execle execlp execv execve execvp exit feclearexcept fegetenv fegetexceptflag \
    fegetround feholdexcept feraiseexcept ferror fesetenv fesetexceptflag fesetround fetestexcept \
    feupdateenv fflush ffs ffsimax ffsl ffsll fork fprintf fputc fputs free fscanf fwrite getc \
    getchar gettext imaxabs index isascii labs llabs malloc memchr memcmp memcpy memmove mempcpy \
    memset posix_memalign printf putc putchar puts realloc rindex scanf snprintf sprintf sscanf \
    stpcpy stpncpy strcasecmp strcat strchr strcmp strcpy strcspn strdup strfmon strftime strlen \
    strncasecmp strncat strncmp strncpy strndup strnlen strpbrk strrchr strspn strstr toascii \
    tolower toupper towlower towupper vfprintf vfscanf vprintf vscanf vsnprintf vsprintf vsscanf";

/// What else `<stdlib.h>` declares, by the standard and on common systems.
const STANDARD_LIBRARY: &str = "EXIT_FAILURE EXIT_SUCCESS MB_CUR_MAX RAND_MAX a64l arc4random \
    at_quick_exit atexit atof atoi atol atoll bsearch clearenv div drand48 ecvt erand48 fcvt fd_set \
    gcvt getenv getloadavg getsubopt grantpt initstate jrand48 l64a lcong48 ldiv lldiv lrand48 mblen \
    mbstowcs mbtowc mkdtemp mkstemp mktemp mrand48 nrand48 on_exit pselect ptsname putenv qsort \
    quick_exit rand rand_r random reallocarray realpath rpmatch seed48 select setenv setstate srand \
    srand48 srandom strtod strtof strtol strtold strtoll strtoul strtoull system uint ulong \
    unlockpt unsetenv ushort valloc wcstombs wctomb";

/// Each follows `is` or `isw`.
const CLASSES: &str = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit";

/// Each may end in one of `PRECISIONS`.
const MATHEMATICS: &str = "acos acosh asin asinh atan atan2 atanh cabs cacos cacosh carg casin \
    casinh catan catanh cbrt ccos ccosh ceil cexp cimag clog clog10 conj copysign cos cosh cpow \
    cproj creal csin csinh csqrt ctan ctanh drem erf erfc exp exp10 exp2 expm1 fabs fdim finite \
    floor fma fmax fmin fmod frexp gamma hypot ilogb isinf isnan j0 j1 jn ldexp lgamma llrint \
    llround log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter nexttoward pow \
    pow10 remainder remquo rint round roundeven scalb scalbln scalbn signbit significand sin \
    sincos sinh sqrt tan tanh tgamma trunc y0 y1 yn";

const PRECISIONS: &str = "f l f16 f32 f64 f128 f32x f64x d32 d64 d128";

fn has(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

/// Whether nothing at all may be called this.
pub fn is_word(name: &str) -> bool {
    let is_limit = ["INT", "UINT", "PTRDIFF_", "SIG_ATOMIC_", "SIZE_", "WCHAR_", "WINT_"]
        .iter()
        .any(|start| name.starts_with(start))
        && ["_MAX", "_MIN", "_WIDTH", "_C"].iter().any(|end| name.ends_with(end));
    has(WORDS, name) || is_limit || name.ends_with("_t")
}

pub fn is_in_stdlib(name: &str) -> bool {
    has(STANDARD_LIBRARY, name)
}

/// Whether a function of this name would take the place of the C library's.
pub fn is_library_function(name: &str) -> bool {
    let name = name.strip_suffix("_unlocked").unwrap_or(name);
    let mathematical =
        name.strip_suffix("_r").filter(|name| name.contains("gamma")).unwrap_or(name);
    let mut stems = PRECISIONS.split(' ').filter_map(|end| mathematical.strip_suffix(end));
    let class = name.strip_prefix("isw").or(name.strip_prefix("is"));
    has(FUNCTIONS, name)
        || class.is_some_and(|class| has(CLASSES, class))
        || has(MATHEMATICS, mathematical)
        || stems.any(|stem| has(MATHEMATICS, stem))
}
