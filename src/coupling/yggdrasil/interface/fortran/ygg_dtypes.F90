! Datatypes that a model makes in code.

#define DTYPE_MAKER(NAME, ARGS) type(yggdtype) function NAME ARGS result(made); logical, intent(in) :: use_generic
#define GENERIC logical(use_generic, c_bool)
  DTYPE_MAKER(create_dtype_empty, (use_generic)); made%own = ygg_c_empty(GENERIC)
  end function
  DTYPE_MAKER(create_dtype_direct, (use_generic)); made%own = ygg_c_empty(GENERIC)
  end function
  DTYPE_MAKER(create_dtype_any, (use_generic)); made%own = ygg_c_empty(GENERIC)
  end function
  DTYPE_MAKER(create_dtype_ply, (use_generic)); made%own = ygg_c_default(c_text("ply"), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_obj, (use_generic)); made%own = ygg_c_default(c_text("obj"), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_default, (name, use_generic)); character(*), intent(in) :: name
    made%own = ygg_c_default(c_text(name), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_from_schema, (json, use_generic)); character(*), intent(in) :: json
    made%own = ygg_c_schema(json // c_null_char, GENERIC)
  end function
  DTYPE_MAKER(create_dtype_format, (format, as_array, use_generic)); character(*), intent(in) :: format; integer, intent(in) :: as_array
    made%own = ygg_c_format(c_text(format), as_array, GENERIC)
  end function
  DTYPE_MAKER(create_dtype_scalar, (subtype, bytes, units, use_generic))
    character(*), intent(in) :: subtype, units; integer, intent(in) :: bytes
    made%own = ygg_c_scalar_type(c_text(subtype), SIZED(bytes), c_text(units), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_1darray, (subtype, bytes, length, units, use_generic))
    character(*), intent(in) :: subtype, units; integer, intent(in) :: bytes, length
    made%own = ygg_c_array_type(c_text(subtype), SIZED(bytes), SIZED(length), c_text(units), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_ndarray, (subtype, bytes, ndim, shape, units, use_generic))
    character(*), intent(in) :: subtype, units; integer, intent(in) :: bytes, ndim; integer(c_size_t), intent(in) :: shape(:)
    made%own = ygg_c_shaped_type(c_text(subtype), SIZED(bytes), SIZED(ndim), shape, c_text(units), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_json_array, (count, items, use_generic)); integer, intent(in) :: count; type(yggdtype), intent(in) :: items(:)
    made%own = ygg_c_list_type(SIZED(count), [items(:count)%own], GENERIC)
  end function
  DTYPE_MAKER(create_dtype_json_object, (count, keys, items, use_generic))
    integer, intent(in) :: count; character(*), intent(in) :: keys(:); type(yggdtype), intent(in) :: items(:)
    integer :: at
    made%own = ygg_c_map_type(SIZED(count), [(ygg_c_kept(c_text(keys(at))), at = 1, count)], [items(:count)%own], GENERIC)
  end function
