! Generic values: maps, lists and meshes.

#define MAKER(NAME, TYPE, KIND) type(TYPE) function NAME(); NAME%obj = ygg_c_new(KIND); end function
  MAKER(init_generic, ygggeneric, 0)
  MAKER(init_generic_map, ygggeneric, IS_MAP)
  MAKER(init_generic_array, ygggeneric, IS_LIST)
  MAKER(init_ply, yggply, IS_MAP)
  MAKER(init_obj, yggobj, IS_MAP)
#define COUNTER(NAME) integer function NAME(mesh, kind); class(ygggeneric), intent(in) :: mesh; character(*), intent(in) :: kind; NAME = ygg_c_elements(mesh%obj, c_text(kind)); end function
  COUNTER(nelements_ply)
  COUNTER(nelements_obj)
#define SHOWER(NAME) subroutine NAME(item, indent); class(ygggeneric), intent(in) :: item; character(*), intent(in), optional :: indent; flush (6); call ygg_c_display(item%obj); end subroutine
  SHOWER(display_generic)
  SHOWER(display_ply)
  SHOWER(display_obj)
  SHOWER(display_ply_indent)
  SHOWER(display_obj_indent)
#define FREER(NAME) subroutine NAME(item); class(ygggeneric), intent(inout) :: item; call ygg_c_free(item%obj); item%obj = c_null_ptr; end subroutine
  FREER(free_generic)
  FREER(free_ply)
  FREER(free_obj)

#define COPIER(NAME, TYPE) type(TYPE) function NAME(item); type(TYPE), intent(in) :: item; NAME%obj = ygg_c_clone(item%obj); end function
  COPIER(copy_generic, ygggeneric)
  COPIER(copy_ply, yggply)
  COPIER(copy_obj, yggobj)
#define VIEWER(NAME, TYPE) type(TYPE) function NAME(item); class(ygggeneric), intent(in) :: item; NAME%obj = item%obj; end function
  VIEWER(ygg_as_generic, ygggeneric)
  VIEWER(ygg_as_map, yggmap)
  VIEWER(ygg_as_list, yggarr)
#define SIZER(NAME) integer function NAME(item); class(ygggeneric), intent(in) :: item; type(ygg_value), pointer :: found; found => described(item%obj); NAME = int(found%count); end function
  SIZER(generic_map_get_size)
  SIZER(generic_array_get_size)

  logical function is_generic_init(item)
    class(ygggeneric), intent(in) :: item
    is_generic_init = c_associated(item%obj)
  end function

  integer function add_generic_array(list, item)
    class(ygggeneric), intent(in) :: list, item
    call ygg_c_append(list%obj, ygg_c_clone(item%obj))
    add_generic_array = 0
  end function

  subroutine copy_generic_into(target, source)
    class(ygggeneric), intent(inout) :: target
    class(ygggeneric), intent(in) :: source
    type(c_ptr) :: copy
    copy = ygg_c_clone(source%obj)
    call ygg_c_free(target%obj)
    target%obj = copy
  end subroutine

  ! These four take and give copies.
  integer function set_generic_array(list, at, item)
    class(ygggeneric), intent(in) :: list, item
    integer(c_size_t), intent(in) :: at
    set_generic_array = ygg_c_place(list%obj, at - 1, item%obj)
  end function

  integer function set_generic_object(map, key, item)
    class(ygggeneric), intent(in) :: map, item
    character(*), intent(in) :: key
    call ygg_c_set(map%obj, c_text(key), ygg_c_clone(item%obj))
    set_generic_object = 0
  end function

#define FETCHER(NAME, KEY, FIND) integer function NAME(holder, key, item); class(ygggeneric), intent(in) :: holder; KEY, intent(in) :: key; type(ygggeneric), pointer :: item; allocate(item); item%obj = FIND; NAME = 0; end function
  FETCHER(get_generic_array, integer(c_size_t), ygg_c_clone(ygg_c_item(holder%obj, key - 1)))
  FETCHER(get_generic_object, character(*), ygg_c_get(holder%obj, c_text(key)))

  subroutine generic_map_get_keys(map, keys)
    class(ygggeneric), intent(in) :: map
    character(*), pointer :: keys(:)
    type(ygg_value), pointer :: found
    type(c_ptr), pointer :: each(:)
    character, pointer :: letters(:)
    integer :: at
    found => described(map%obj)
    allocate(keys(found%count))
    call c_f_pointer(found%keys, each, [found%count])
    do at = 1, size(keys)
      call c_f_pointer(each(at), letters, [ygg_c_length(each(at))])
      keys(at) = transfer(letters, repeat(" ", size(letters)))
    end do
  end subroutine

#define SETTER(NAME, SHAPE) subroutine NAME(map, key, item, units); class(ygggeneric), intent(in) :: map; character(*), intent(in) :: key; class(*), target :: item SHAPE; character(*), intent(in), optional :: units; call ygg_c_set(map%obj, c_text(key), ygg_c_with_units(value_of(yggarg(item)), c_text(units))); end subroutine
  SETTER(ygg_set_scalar, )
  SETTER(ygg_set_array, (:))
#define PLACER(NAME, SHAPE) subroutine NAME(list, at, item, units); class(ygggeneric), intent(in) :: list; integer, intent(in) :: at; class(*), target :: item SHAPE; character(*), intent(in), optional :: units; type(c_ptr) :: made; made = ygg_c_with_units(value_of(yggarg(item)), c_text(units)); if (ygg_c_place(list%obj, at - 1_c_size_t, made) == 0) call ygg_c_free(made); end subroutine
  PLACER(ygg_place_scalar, )
  PLACER(ygg_place_array, (:))

  ! Each gives a pointer to a new copy of the item.
#define GETTER(NAME, KEY, FIND, ITEM, SHAPE, SIZE) subroutine NAME(holder, key, item); class(ygggeneric), intent(in) :: holder; KEY, intent(in) :: key; ITEM, pointer :: item SHAPE; type(c_ptr) :: copy; type(ygg_value), pointer :: found; copy = FIND; found => described(copy); allocate(item SIZE); if (.not. stored(copy, yggarg(item))) error stop; call ygg_c_free(copy); end subroutine;
#define GETTERS(MAP, LIST, ITEM, SHAPE, SIZE) GETTER(MAP, character(*), ygg_c_get(holder%obj, c_text(key)), ITEM, SHAPE, SIZE) GETTER(LIST, integer, ygg_c_clone(ygg_c_item(holder%obj, key - 1_c_size_t)), ITEM, SHAPE, SIZE)
  GETTERS(ygg_map_real8, ygg_list_real8, real(8), , )
  GETTERS(ygg_map_real4, ygg_list_real4, real(4), , )
  GETTERS(ygg_map_integer, ygg_list_integer, integer, , )
  GETTERS(ygg_map_reals, ygg_list_reals, real(8), (:), (found%count))
  GETTERS(ygg_map_long, ygg_list_long, integer(8), , )
  GETTERS(ygg_map_logical, ygg_list_logical, logical, , )
  GETTERS(ygg_map_complex, ygg_list_complex, complex(8), , )
  GETTERS(ygg_map_singles, ygg_list_singles, real(4), (:), (found%count))
  GETTERS(ygg_map_integers, ygg_list_integers, integer, (:), (found%count))
#define TEXT_GETTER(NAME, KEY, FIND) subroutine NAME(holder, key, item); class(ygggeneric), intent(in) :: holder; KEY, intent(in) :: key; character(:), pointer :: item; type(c_ptr) :: copy; type(ygg_value), pointer :: found; copy = FIND; found => described(copy); allocate(character(found%count) :: item); if (.not. stored(copy, yggptr(c_loc(item), TEXT_TYPE, found%count))) error stop; call ygg_c_free(copy); end subroutine
  TEXT_GETTER(ygg_map_text, character(*), ygg_c_get(holder%obj, c_text(key)))
  TEXT_GETTER(ygg_list_text, integer, ygg_c_clone(ygg_c_item(holder%obj, key - 1_c_size_t)))
  GETTERS(ygg_map_generic, ygg_list_generic, type(ygggeneric), , )
  GETTERS(ygg_map_map, ygg_list_map, type(yggmap), , )
  GETTERS(ygg_map_list, ygg_list_list, type(yggarr), , )

  ! As in yggdrasil, these fill a variable and not a pointer.
#define FILLER(NAME, KEY, FIND, ITEM) subroutine NAME(holder, key, item); class(ygggeneric), intent(in) :: holder; KEY, intent(in) :: key; type(ITEM), target, intent(out) :: item; type(c_ptr) :: copy; copy = FIND; if (.not. stored(copy, yggarg(item))) error stop; call ygg_c_free(copy); end subroutine;
#define FILLERS(MAP, LIST, ITEM) FILLER(MAP, character(*), ygg_c_get(holder%obj, c_text(key)), ITEM) FILLER(LIST, integer, ygg_c_clone(ygg_c_item(holder%obj, key - 1_c_size_t)), ITEM)
#define SHAPED_GETTERS(KIND, ITEM, CODE) FILLERS(JOINED(ygg_map_nd_,KIND), JOINED(ygg_list_nd_,KIND), JOINED(KIND,_nd))
#define UNSIGNED_GETTERS(BYTES) FILLERS(JOINED(ygg_map_ygguint,BYTES), JOINED(ygg_list_ygguint,BYTES), JOINED(ygguint,BYTES)) GETTERS(JOINED(ygg_map_uints,BYTES), JOINED(ygg_list_uints,BYTES), type(JOINED(ygguint,BYTES)), (:), (found%count))
  EACH_KIND(SHAPED_GETTERS)
  EACH_UNSIGNED(UNSIGNED_GETTERS)
