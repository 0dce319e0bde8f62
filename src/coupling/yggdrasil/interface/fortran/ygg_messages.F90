! Lists of arguments to and from messages.

  ! The count of rows before columns, or the length after text or an array.
  logical function is_length(args, at)
    type(yggptr), intent(in) :: args(:)
    integer, intent(in) :: at
    type(yggptr) :: other
    is_length = .false.
    if (at > size(args) .or. size(args) < 2) return
    if (associated(args(at)%holder) .or. args(at)%is_array .or. all(args(at)%dtype /= [5, 6])) return
    other = located(args(merge(2, at - 1, at == 1)))
    is_length = other%is_array .or. at > 1 .and. other%dtype == TEXT_TYPE
  end function

  integer(c_size_t) function field_of(arg)
    type(yggptr), intent(in) :: arg
    integer(4), pointer :: short
    integer(8), pointer :: long
    call c_f_pointer(arg%address, short)
    call c_f_pointer(arg%address, long)
    field_of = short
    if (arg%dtype == 6) field_of = long
  end function

  logical function sent(channel, args)
    type(yggcomm), intent(in) :: channel
    type(yggptr), intent(in) :: args(:)
    type(c_ptr) :: fields, field
    logical :: has_lengths, has_rows
    integer :: at, count
    has_lengths = size(args) > ygg_c_fields(channel%comm)
    has_rows = has_lengths .and. is_length(args, 1)
    fields = ygg_c_new(IS_LIST)
    at = merge(2, 1, has_rows)
    count = 0
    do while (at <= size(args))
      if (has_rows) then
        field = value_of(args(at), field_of(args(1)))
      else if (has_lengths .and. is_length(args, at + 1)) then
        field = value_of(args(at), field_of(args(at + 1)))
        at = at + 1
      else
        field = value_of(args(at))
      end if
      at = at + 1
      count = count + 1
      if (count == 1 .and. at > size(args) .and. .not. has_rows) then
        call ygg_c_free(fields)
        fields = field
      else
        call ygg_c_append(fields, field)
      end if
    end do
    sent = ygg_c_put(channel%comm, fields) >= 0
  end function

  logical function received(channel, args)
    type(yggcomm), intent(in) :: channel
    type(yggptr), intent(in) :: args(:)
    type(c_ptr) :: message, field, length
    type(ygg_value), pointer :: whole, found
    type(yggptr) :: first
    logical :: is_row, has_lengths, has_rows
    integer :: at, index, count
    message = ygg_c_take(channel%comm)
    received = c_associated(message)
    if (.not. received) return
    whole => described(message)
    first = located(args(1))
    is_row = whole%kind == IS_LIST .and. (size(args) > 1 .or. whole%count == 1 .and. first%dtype /= GENERIC_TYPE)
    count = merge(int(whole%count), 1, is_row)
    has_lengths = size(args) > count
    has_rows = has_lengths .and. is_length(args, 1)
    at = merge(2, 1, has_rows)
    do index = 1, count
      if (at > size(args)) error stop "a message has more fields than there are arguments"
      field = message
      if (is_row) field = ygg_c_item(message, int(index - 1, c_size_t))
      if (.not. stored(field, args(at))) received = .false.
      at = at + 1
      if (has_rows .or. has_lengths .and. is_length(args, at)) then
        found => described(field)
        length = ygg_c_scalar(6, c_loc(found%count))
        if (.not. stored(length, args(merge(1, at, has_rows)))) received = .false.
        call ygg_c_free(length)
        if (.not. has_rows) at = at + 1
      end if
    end do
    if (at <= size(args)) error stop "a message has fewer fields than there are arguments"
    call ygg_c_free(message)
  end function

#define ONE_WAY(NAME, DOES, SHAPE) logical function NAME(channel, args); type(yggcomm), intent(in) :: channel; type(yggptr), intent(in) :: args SHAPE; NAME = DOES(channel, [args]); end function
  ONE_WAY(ygg_send_one, sent, )
  ONE_WAY(ygg_send_many, sent, (:))
  ONE_WAY(ygg_recv_one, received, )
  ONE_WAY(ygg_recv_many, received, (:))
#define BOTH_WAYS(NAME, OUT, IN) logical function NAME(channel, request, reply); type(yggcomm), intent(in) :: channel; type(yggptr), intent(in) :: request OUT, reply IN; NAME = sent(channel, [request]); if (NAME) NAME = received(channel, [reply]); end function
  BOTH_WAYS(ygg_call_1_1, , )
  BOTH_WAYS(ygg_call_1_n, , (:))
  BOTH_WAYS(ygg_call_n_1, (:), )
  BOTH_WAYS(ygg_call_n_n, (:), (:))

  logical function ygg_send(channel, text, length)
    type(yggcomm), intent(in) :: channel
    class(*), target :: text
    integer, intent(in) :: length
    ygg_send = ygg_c_put(channel%comm, value_of(yggarg(text), int(length, c_size_t))) >= 0
  end function

  logical function ygg_recv(channel, text, length)
    type(yggcomm), intent(in) :: channel
    class(*), target :: text
    integer, intent(inout), target :: length
    select type (text)
    type is (character(*))
      length = ygg_c_recv(channel%comm, c_loc(text), len(text, c_size_t))
      ygg_recv = length >= 0
      if (ygg_recv) text(length + 1:) = ""
    class default
      ygg_recv = received(channel, [yggarg(text), yggarg(length)])
    end select
  end function

  logical function ygg_send_eof(channel)
    type(yggcomm), intent(in) :: channel
    ygg_send_eof = ygg_c_end(channel%comm) >= 0
  end function
