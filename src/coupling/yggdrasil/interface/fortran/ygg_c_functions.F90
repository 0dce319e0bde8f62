! The functions of the C interface, as Fortran calls them.

#define C_FUNCTION(RESULT, NAME, C_NAME, ARGS) RESULT function NAME ARGS bind(c, name=C_NAME); import
  interface
    C_FUNCTION(type(c_ptr), ygg_c_open, "ygg_open", (role, name, sends, receives, flags))
      character :: role(*), name(*), sends(*), receives(*); integer(c_int), value :: flags
    end function
    C_FUNCTION(type(c_ptr), ygg_c_open_typed, "ygg_open_typed", (role, name, sends, receives, open_ended))
      character :: role(*), name(*); type(c_ptr), value :: sends, receives; logical(c_bool), value :: open_ended
    end function
    C_FUNCTION(type(c_ptr), ygg_c_empty, "create_dtype_empty", (generic)); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_default, "create_dtype_default", (name, generic)); character :: name(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_schema, "create_dtype_from_schema", (json, generic)); character :: json(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_format, "create_dtype_format", (format, as_array, generic))
      character :: format(*); integer(c_int), value :: as_array; logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_scalar_type, "create_dtype_scalar", (subtype, bytes, units, generic))
      character :: subtype(*), units(*); integer(c_size_t), value :: bytes; logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_array_type, "create_dtype_1darray", (subtype, bytes, length, units, generic))
      character :: subtype(*), units(*); integer(c_size_t), value :: bytes, length; logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_shaped_type, "create_dtype_ndarray", (subtype, bytes, ndim, shape, units, generic))
      character :: subtype(*), units(*); integer(c_size_t), value :: bytes, ndim; integer(c_size_t) :: shape(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_list_type, "create_dtype_json_array", (count, items, generic))
      integer(c_size_t), value :: count; type(c_ptr) :: items(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_map_type, "create_dtype_json_object", (count, keys, items, generic))
      integer(c_size_t), value :: count; type(c_ptr) :: keys(*), items(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_kept, "strdup", (text)); character :: text(*)
    end function
    C_FUNCTION(integer(c_int), ygg_c_place, "generic_array_set_any", (list, at, item))
      type(c_ptr), value :: list, item; integer(c_size_t), value :: at
    end function
    C_FUNCTION(integer(c_int), ygg_c_shows, "ygg_shows_level", (level)); integer(c_int), value :: level
    end function
    C_FUNCTION(type(c_ptr), ygg_c_function, "ygg_open_function", (inputs, outputs)); character :: inputs(*), outputs(*)
    end function
    C_FUNCTION(integer(c_int), ygg_c_put, "ygg_put", (comm, item)); type(c_ptr), value :: comm, item
    end function
    C_FUNCTION(type(c_ptr), ygg_c_take, "ygg_take", (comm)); type(c_ptr), value :: comm
    end function
    C_FUNCTION(integer(c_int), ygg_c_end, "ygg_send_eof", (comm)); type(c_ptr), value :: comm
    end function
    C_FUNCTION(integer(c_int), ygg_c_recv, "ygg_recv", (comm, text, room))
      type(c_ptr), value :: comm, text; integer(c_size_t), value :: room
    end function
    C_FUNCTION(integer(c_size_t), ygg_c_fields, "ygg_count_fields", (comm)); type(c_ptr), value :: comm
    end function
    C_FUNCTION(type(c_ptr), ygg_c_new, "ygg_new", (kind)); integer(c_int), value :: kind
    end function
    C_FUNCTION(type(c_ptr), ygg_c_scalar, "ygg_scalar", (dtype, item))
      integer(c_int), value :: dtype; type(c_ptr), value :: item
    end function
    C_FUNCTION(type(c_ptr), ygg_c_text, "ygg_text", (text, length))
      type(c_ptr), value :: text; integer(c_size_t), value :: length
    end function
    C_FUNCTION(type(c_ptr), ygg_c_array, "ygg_array", (dtype, items, count, width))
      integer(c_int), value :: dtype; type(c_ptr), value :: items; integer(c_size_t), value :: count, width
    end function
    C_FUNCTION(type(c_ptr), ygg_c_shaped, "ygg_shaped", (dtype, items, ndim, shape))
      integer(c_int), value :: dtype; type(c_ptr), value :: items; integer(c_size_t), value :: ndim; integer(c_size_t) :: shape(*)
    end function
    C_FUNCTION(type(c_ptr), ygg_c_with_units, "ygg_with_units", (item, units))
      type(c_ptr), value :: item; character :: units(*)
    end function
    C_FUNCTION(type(c_ptr), ygg_c_clone, "ygg_clone", (item)); type(c_ptr), value :: item
    end function
    C_FUNCTION(type(c_ptr), ygg_c_item, "ygg_item", (list, at)); type(c_ptr), value :: list; integer(c_size_t), value :: at
    end function
    C_FUNCTION(type(c_ptr), ygg_c_get, "generic_map_get_any", (map, key)); type(c_ptr), value :: map; character :: key(*)
    end function
    C_FUNCTION(integer(c_size_t), ygg_c_copy, "ygg_copy_out", (item, dtype, to, room))
      type(c_ptr), value :: item, to; integer(c_int), value :: dtype; integer(c_size_t), value :: room
    end function
    C_FUNCTION(integer(c_int), ygg_c_elements, "nelements_ply", (mesh, kind)); type(c_ptr), value :: mesh; character :: kind(*)
    end function
    C_FUNCTION(integer(c_size_t), ygg_c_length, "strlen", (text)); type(c_ptr), value :: text
    end function
    subroutine ygg_c_append(list, item) bind(c, name="ygg_append"); import; type(c_ptr), value :: list, item
    end subroutine
    subroutine ygg_c_set(map, key, item) bind(c, name="ygg_set"); import; type(c_ptr), value :: map, item; character :: key(*)
    end subroutine
    subroutine ygg_c_expect(call, least, most, name) bind(c, name="ygg_expect_arguments"); import
      type(c_ptr), value :: call; integer(c_size_t), value :: least, most; character :: name(*)
    end subroutine
    subroutine ygg_c_free(item) bind(c, name="ygg_release"); import; type(c_ptr), value :: item
    end subroutine
    subroutine ygg_c_display(item) bind(c, name="display_generic"); import; type(c_ptr), value :: item
    end subroutine
  end interface
