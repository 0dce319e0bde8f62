# yggdrasil's interface for R, served by beamtwin. src/coupling/yggdrasil/session.ts lists the requests.

REQUEST <- c(open = 0, send = 1, receive = 2, end = 3)
CONSTANTS <- list(MSG_MAX = 1048576L, MSG_BUF = 2048L, MSG_EOF = "EOF!!!")
# Messages that may be sent before asking whether anybody still reads.
UNANSWERED <- 1024
state <- new.env()

request <- function(kind, parts, is_answered = TRUE) {
  if (is.null(state$line)) {
    port <- Sys.getenv("BEAMTWIN_YGG_PORT")
    if (port == "") stop("this model has channels only when it is started by `beamtwin run`")
    state$line <- socketConnection("127.0.0.1", as.integer(port), blocking = TRUE, open = "r+b", timeout = 2678400, options = "no-delay")
    state$unanswered <- 0
    state$asked <- Sys.time()
    writeBin(counted(write_value(Sys.getenv("BEAMTWIN_YGG_KEY"))), state$line)
  }
  writeBin(counted(write_value(c(list(REQUEST[[kind]]), parts))), state$line)
  if (!is_answered) return(TRUE)
  size <- readBin(state$line, "integer", endian = "little")
  if (length(size) == 0) stop("beamtwin has ended the run")
  read_frame(readBin(state$line, "raw", size))
}

as_form <- function(message, form = "") {
  if (!inherits(message, "ygg_labelled")) message <- list(form = "", names = character(), value = message)
  fields <- message$value
  if (form == "") form <- message$form
  if (form %in% c("", "ply", "obj")) return(fields)
  if (!is.list(fields)) fields <- list(fields)
  if (is.null(names(fields))) names(fields) <- if (length(message$names)) message$names else paste0("f", seq_along(fields) - 1)
  row <- function(at) lapply(fields, function(column) if (inherits(column, "ygg_bytes")) ygg_bytes(column[at]) else column[at])
  switch(form, dict = fields, rows = lapply(seq_along(fields[[1]]), function(at) unname(row(at))), list2DF(fields))
}

channel <- function(..., form = "") {
  id <- request("open", list(...))[[1]]
  send_eof <- function() invisible(request("end", list(id), FALSE))
  send <- function(...) {
    values <- unname(list(...))
    if (identical(values, list(CONSTANTS$MSG_EOF))) return(send_eof())
    asks <- (state$unanswered <- state$unanswered + 1) >= UNANSWERED || Sys.time() > state$asked + 1
    is_read <- request("send", list(id, if (length(values) == 1) values[[1]] else values, NULL, asks), asks)
    if (asks) list2env(list(unanswered = 0, asked = Sys.time()), state)
    invisible(is_read)
  }
  receiver <- function(form) {
    function(timeout = FALSE) {
      reply <- request("receive", list(id, 1, if (is.numeric(timeout)) as.double(timeout), FALSE))
      if (is.null(reply)) return(list(FALSE, CONSTANTS$MSG_EOF))
      list(TRUE, if (length(reply) == 0) "" else as_form(reply[[2]], form))
    }
  }
  recv <- receiver(form)
  call <- function(...) if (send(...)) recv() else list(FALSE, NULL)
  list(
    send = send, send_array = send, send_dict = send, send_nolimit = send, send_eof = send_eof, close = send_eof,
    recv = recv, recv_array = receiver("rows"), recv_dict = receiver("dict"), recv_nolimit = recv, call = call,
    rpcSend = send, rpcRecv = recv, rpcCall = call
  )
}

YggInterface <- CisInterface <- function(type, name = "timesync", first = "", second = "", global_scope = FALSE,
                                         as_array = FALSE, format_str = first, fmt = format_str, infmt = NULL, outfmt = NULL,
                                         field_names = NULL, field_units = NULL) {
  kind <- sub("^(Ygg|Cis|YGG_|CIS_)", "", type)
  if (!is.null(CONSTANTS[[kind]])) return(CONSTANTS[[kind]])
  key <- paste(kind, name)
  if (global_scope && !is.null(state[[key]])) return(state[[key]])
  as_array <- as_array || startsWith(kind, "AsciiArray")
  form <- if (kind %in% c("PandasInput", "ArrayInput")) "pandas" else ""
  labels <- function(texts) if (length(texts) > 0) paste(texts, collapse = ",")
  state[[key]] <- switch(sub(".*(Input|Output)$", "\\1", kind),
    Input = channel("input", name, "", fmt, as_array, "", labels(field_names), labels(field_units), form = form),
    Output = channel("output", name, fmt, "", as_array, "", labels(field_names), labels(field_units)),
    RpcClient = channel("client", name, c(outfmt, first)[1], c(infmt, second)[1], FALSE, ""),
    RpcServer = channel("server", name, c(outfmt, second)[1], c(infmt, first)[1], FALSE, ""),
    Timesync = channel("client", name, "", "", FALSE, ""),
    stop(type, " is not a kind of channel")
  )
}

# c(flag, message) %<-% channel$recv()
`%<-%` <- function(names, values) {
  names <- substitute(names)
  if (is.name(names)) return(invisible(assign(as.character(names), values, envir = parent.frame())))
  for (at in seq_len(length(names) - 1)) assign(as.character(names[[at + 1]]), values[[at]], envir = parent.frame())
  invisible(values)
}

fprintf <- function(...) cat(sprintf(...), "\n", sep = "")
print_encoded <- function(x, ...) cat(x, "\n", sep = "")

# A function model. An unnamed list that it returns holds its several results.
serve_function <- function() {
  args <- commandArgs(trailingOnly = TRUE)
  library(yggdrasil)
  source(args[2])
  model <- get(args[1], globalenv())
  calls <- channel("function", as.list(names(formals(model))), list())
  while ((call <- calls$recv())[[1]]) {
    result <- do.call(model, lapply(call[[2]], as_form))
    calls$send(if (is.list(result) && is.null(names(result))) result else list(result))
  }
}
