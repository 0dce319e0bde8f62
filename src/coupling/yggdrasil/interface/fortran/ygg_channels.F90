! Opening channels, and the log.

  type(yggcomm) function opened(role, name, flags, sends, receives)
    character(*), intent(in) :: role, name
    integer, intent(in) :: flags
    character(*), intent(in), optional :: sends, receives
    opened = yggcomm(ygg_c_open(c_text(role), c_text(name), c_text(sends), c_text(receives), flags))
  end function

#define OPENER(NAME, ROLE, FLAGS) type(yggcomm) function NAME(channel, format); character(*), intent(in) :: channel; character(*), intent(in), optional :: format; NAME = opened(ROLE, channel, FLAGS, format, format); end function;
#define OPENERS(IN, OUT, FLAGS) OPENER(IN, "input", FLAGS) OPENER(OUT, "output", FLAGS)
  OPENERS(ygg_input, ygg_output, 0)
  OPENERS(ygg_input_fmt, ygg_output_fmt, 0)
  OPENERS(ygg_ascii_file_input, ygg_ascii_file_output, 0)
  OPENERS(ygg_ascii_table_input, ygg_ascii_table_output, 0)
  OPENERS(ygg_ascii_array_input, ygg_ascii_array_output, AS_ARRAY)
  OPENERS(ygg_generic_input, ygg_generic_output, AS_GENERIC)
  OPENERS(ygg_any_input, ygg_any_output, AS_GENERIC)
  OPENERS(ygg_json_object_input, ygg_json_object_output, AS_GENERIC)
  OPENERS(ygg_json_array_input, ygg_json_array_output, AS_GENERIC)
  OPENERS(ygg_ply_input, ygg_ply_output, AS_GENERIC)
  OPENERS(ygg_obj_input, ygg_obj_output, AS_GENERIC)

  type(yggcomm) function ygg_output_type(name, dtype)
    character(*), intent(in) :: name
    type(yggdtype), intent(in) :: dtype
    ygg_output_type%comm = ygg_c_open_typed(c_text("output"), c_text(name), dtype%own, c_null_ptr, .false._c_bool)
  end function

  type(yggcomm) function ygg_input_type(name, dtype)
    character(*), intent(in) :: name
    type(yggdtype), intent(in) :: dtype
    ygg_input_type%comm = ygg_c_open_typed(c_text("input"), c_text(name), c_null_ptr, dtype%own, .false._c_bool)
  end function

#define TYPED_RPC(NAME, ROLE, FIRST, SECOND) type(yggcomm) function NAME(channel, FIRST, SECOND); character(*), intent(in) :: channel; type(yggdtype), intent(in) :: FIRST, SECOND; NAME%comm = ygg_c_open_typed(c_text(ROLE), c_text(channel), outtype%own, intype%own, .true._c_bool); end function
  TYPED_RPC(ygg_rpc_client_type, "client", outtype, intype)
  TYPED_RPC(ygg_rpc_server_type, "server", intype, outtype)

  type(yggcomm) function ygg_rpc_client(name, outfmt, infmt)
    character(*), intent(in) :: name
    character(*), intent(in), optional :: outfmt, infmt
    ygg_rpc_client = opened("client", name, 0, outfmt, infmt)
  end function

  type(yggcomm) function ygg_rpc_server(name, infmt, outfmt)
    character(*), intent(in) :: name
    character(*), intent(in), optional :: infmt, outfmt
    ygg_rpc_server = opened("server", name, 0, outfmt, infmt)
  end function

  type(yggcomm) function ygg_timesync(name, units)
    character(*), intent(in) :: name, units
    ygg_timesync = opened("client", name, AS_TIMESYNC + AS_GENERIC, units)
  end function

  subroutine fsleep(seconds)
    integer, intent(in) :: seconds
    call sleep(seconds)
  end subroutine

  logical function ygg_init()
    ygg_init = .true.
  end function

#define LOGGER(NAME, LEVEL, LABEL) subroutine NAME(text); character(*), intent(in) :: text; if (ygg_c_shows(LEVEL) /= 0) print "(3A)", LABEL, ": ", trim(text); end subroutine
  LOGGER(ygglog_debug, 10, "DEBUG")
  LOGGER(ygglog_info, 20, "INFO")
  LOGGER(ygglog_error, 40, "ERROR")
