# Values to and from frames, as src/coupling/yggdrasil/framing.ts defines them.

TAG <- c(null = 0, false = 1, true = 2, float = 3, str = 4, bytes = 5, list = 6, map = 7, scalar = 8, array = 9, labelled = 10)
DTYPES <- c(
  "float64", "float32", "int", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
  "complex64", "complex128", "bool", "bytes", "str"
)
WIDTHS <- c(8, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 8, 16, 1, 1, 1)

ygg_bytes <- function(x) structure(x, class = c("ygg_bytes", "character"))
print.ygg_bytes <- function(x, ...) print(unclass(x), ...)

counts <- function(...) writeBin(as.integer(c(...)), raw(), size = 4, endian = "little")
counted <- function(bytes) c(counts(length(bytes)), bytes)
utf8 <- function(text) if (inherits(text, "ygg_bytes")) charToRaw(text) else charToRaw(enc2utf8(text))
tagged <- function(tag, ...) c(as.raw(TAG[[tag]]), ...)

write_vector <- function(x, units, is_array) {
  shape <- if (is.null(dim(x))) length(x) else dim(x)
  items <- if (length(shape) > 1) aperm(x) else x
  dtype <- switch(typeof(x), double = "float64", integer = "int32", logical = "bool", complex = "complex128",
    character = if (inherits(x, "ygg_bytes")) "bytes" else "str", stop("a ", typeof(x), " cannot be sent")
  )
  width <- WIDTHS[match(dtype, DTYPES)]
  if (is.character(x)) {
    texts <- lapply(as.character(items), charToRaw)
    width <- max(1, lengths(texts))
    bytes <- as.raw(unlist(lapply(texts, function(text) c(text, raw(width - length(text))))))
  } else {
    bytes <- if (is.logical(x)) as.raw(items) else writeBin(as.vector(unclass(items)), raw(), endian = "little")
  }
  typed <- c(as.raw(match(dtype, DTYPES) - 1), counted(utf8(units)))
  if (is_array) tagged("array", typed, counts(width, length(shape), shape), counted(bytes)) else tagged("scalar", typed, bytes)
}

write_value <- function(x, is_column = FALSE) {
  if (is.null(x)) return(tagged("null"))
  if (is.raw(x)) return(tagged("bytes", counted(x)))
  if (is.data.frame(x)) {
    labels <- c(counted(utf8("records")), counted(utf8(paste(names(x), collapse = "\t"))))
    return(tagged("labelled", labels, tagged("list", counts(length(x)), unlist(lapply(x, write_value, TRUE)))))
  }
  if (is.list(x)) {
    keys <- if (is.null(names(x))) rep(list(raw()), length(x)) else lapply(names(x), function(key) counted(utf8(key)))
    items <- as.raw(unlist(Map(function(key, item) c(key, write_value(item)), keys, x)))
    return(tagged(if (is.null(names(x))) "list" else "map", counts(length(x)), items))
  }
  if (is.factor(x)) x <- as.character(x)
  # Only doubles have a missing value that other languages know.
  if ((is.logical(x) || is.integer(x)) && anyNA(x)) storage.mode(x) <- "double"
  units <- if (inherits(x, "units")) units::deparse_unit(x) else ""
  if (is_column || length(x) != 1 || !is.null(dim(x))) return(write_vector(x, units, TRUE))
  if (is.character(x)) return(tagged(if (inherits(x, "ygg_bytes")) "bytes" else "str", counted(utf8(x))))
  if (is.logical(x)) return(tagged(if (x) "true" else "false"))
  if (is.double(x) && units == "") return(tagged("float", writeBin(as.vector(x), raw(), endian = "little")))
  write_vector(x, units, FALSE)
}

as_text <- function(bytes) `Encoding<-`(rawToChar(bytes[bytes != 0]), "UTF-8")

# R has no integers of 64 bits, so those are integers where they fit, and doubles otherwise.
read_items <- function(bytes, dtype, width) {
  count <- length(bytes) / width
  if (dtype == "bool") return(bytes != 0)
  if (dtype %in% c("bytes", "str")) {
    texts <- vapply(seq_len(count), function(at) as_text(bytes[(at - 1) * width + seq_len(width)]), "")
    return(if (dtype == "bytes") ygg_bytes(texts) else texts)
  }
  if (startsWith(dtype, "float")) return(readBin(bytes, "double", count, width, endian = "little"))
  if (startsWith(dtype, "complex")) {
    parts <- matrix(readBin(bytes, "double", 2 * count, width / 2, endian = "little"), 2)
    return(complex(real = parts[1, ], imaginary = parts[2, ]))
  }
  digits <- matrix(as.integer(bytes), width)
  is_negative <- !startsWith(dtype, "u") & digits[width, ] > 127
  digits[, is_negative] <- digits[, is_negative] - 255
  values <- colSums(digits * 256^(seq_len(width) - 1)) - is_negative
  if (all(abs(values) < 2^31)) as.integer(values) else values
}

# Without the package `units`, numbers come bare.
with_units <- function(x, units) {
  if (units == "" || !requireNamespace("units", quietly = TRUE)) return(x)
  units::set_units(x, gsub("**", "^", units, fixed = TRUE), mode = "standard")
}

read_frame <- function(bytes) {
  at <- 0
  take <- function(size) bytes[(at <<- at + size) - size + seq_len(size)]
  count <- function() readBin(take(4), "integer", endian = "little")
  content <- function() {
    size <- count()
    take(size)
  }
  value <- function() {
    tag <- names(TAG)[as.integer(take(1)) + 1]
    if (tag %in% c("null", "false", "true")) return(if (tag != "null") tag == "true")
    if (tag == "float") return(readBin(take(8), "double", endian = "little"))
    if (tag == "str") return(as_text(content()))
    if (tag == "bytes") return((function(text) if (any(text == 0)) text else ygg_bytes(rawToChar(text)))(content()))
    if (tag == "list") return(lapply(seq_len(count()), function(index) value()))
    if (tag == "map") {
      entries <- lapply(seq_len(count()), function(index) list(as_text(content()), value()))
      return(structure(lapply(entries, `[[`, 2), names = vapply(entries, `[[`, "", 1)))
    }
    if (tag == "labelled") {
      labels <- list(form = as_text(content()), names = strsplit(as_text(content()), "\t")[[1]])
      return(structure(c(labels, list(value = value())), class = "ygg_labelled"))
    }
    code <- as.integer(take(1)) + 1
    units <- as_text(content())
    if (tag == "scalar") return(with_units(read_items(take(WIDTHS[code]), DTYPES[code], WIDTHS[code]), units))
    width <- count()
    shape <- vapply(seq_len(count()), function(axis) count(), 0L)
    items <- read_items(content(), DTYPES[code], width)
    with_units(if (length(shape) > 1) aperm(array(items, rev(shape))) else items, units)
  }
  value()
}
