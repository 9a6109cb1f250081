! A live Kronflow solver for Fortran. Each function returns 0, or a code for which kronflow_message says why.
! They are those of kronflow.h, with Fortran's own strings and arrays. Agents and groups are numbered from 0.
module kronflow
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: kronflow_message, kronflow_open, kronflow_owned_agents, kronflow_set_demand, kronflow_set_parameter
  public :: kronflow_step, kronflow_solve, kronflow_length, kronflow_copy_answer, kronflow_copy_state, kronflow_close

  integer, parameter, public :: kronflow_solver = c_int64_t
  integer, parameter, public :: kronflow_converged = 0, kronflow_limit = 1, kronflow_infeasible = 2, kronflow_diverged = 3

  interface
    type(c_ptr) function c_message() bind(c, name="kronflow_message")
      import
    end function
    integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
    integer(c_int) function c_open(problem, options, solver) &
        bind(c, name="kronflow_open")
      import
      character(kind=c_char), intent(in) :: problem(*), options(*)
      integer(c_int64_t), intent(out) :: solver
    end function
    integer(c_int) function c_open_mpi_fortran(problem, options, communicator, solver) &
        bind(c, name="kronflow_open_mpi_fortran")
      import
      character(kind=c_char), intent(in) :: problem(*), options(*)
      integer(c_int), value :: communicator
      integer(c_int64_t), intent(out) :: solver
    end function
    integer(c_int) function c_owned_agents(solver, agents, room, count) &
        bind(c, name="kronflow_owned_agents")
      import
      integer(c_int64_t), value :: solver, room
      integer(c_int32_t), intent(out) :: agents(*)
      integer(c_int64_t), intent(out) :: count
    end function
    integer(c_int) function c_set_demand(solver, values, length) &
        bind(c, name="kronflow_set_demand")
      import
      integer(c_int64_t), value :: solver, length
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function c_set_parameter(solver, group, name, values, length) &
        bind(c, name="kronflow_set_parameter")
      import
      integer(c_int64_t), value :: solver, length
      integer(c_int), value :: group
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function c_step(solver, steps) &
        bind(c, name="kronflow_step")
      import
      integer(c_int64_t), value :: solver, steps
    end function
    integer(c_int) function c_length(solver, state, length) &
        bind(c, name="kronflow_length")
      import
      integer(c_int64_t), value :: solver
      character(kind=c_char), intent(in) :: state(*)
      integer(c_int64_t), intent(out) :: length
    end function
    integer(c_int) function c_copy_state(solver, state, into, length) &
        bind(c, name="kronflow_copy_state")
      import
      integer(c_int64_t), value :: solver, length
      character(kind=c_char), intent(in) :: state(*)
      real(c_double), intent(out) :: into(*)
    end function
    integer(c_int) function kronflow_solve(solver, status, objective) &
        bind(c, name="kronflow_solve")
      import
      integer(c_int64_t), value :: solver
      integer(c_int), intent(out) :: status
      real(c_double), intent(out) :: objective
    end function
    integer(c_int) function kronflow_close(solver) &
        bind(c, name="kronflow_close")
      import
      integer(c_int64_t), value :: solver
    end function
  end interface

contains

  function kronflow_message() result(text)
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(c_message(), letters, [c_strlen(c_message())])
    allocate (character(size(letters)) :: text)
    text = transfer(letters, text)
  end function

  ! With mpi_f08, the communicator is comm%MPI_VAL.
  integer function kronflow_open(problem, options, solver, communicator) result(code)
    character(*), intent(in) :: problem, options
    integer(kronflow_solver), intent(out) :: solver
    integer, intent(in), optional :: communicator
    if (present(communicator)) then
      code = c_open_mpi_fortran(trim(problem)//c_null_char, trim(options)//c_null_char, communicator, solver)
    else
      code = c_open(trim(problem)//c_null_char, trim(options)//c_null_char, solver)
    end if
  end function

  integer function kronflow_owned_agents(solver, agents) result(code)
    integer(kronflow_solver), intent(in) :: solver
    integer(c_int32_t), allocatable, intent(out) :: agents(:)
    integer(c_int32_t) :: none(1)
    integer(c_int64_t) :: count
    code = c_owned_agents(solver, none, 0_c_int64_t, count)
    if (code /= 0) return
    allocate (agents(count))
    code = c_owned_agents(solver, agents, size(agents, kind=c_int64_t), count)
  end function

  integer function kronflow_set_demand(solver, demands) result(code)
    integer(kronflow_solver), intent(in) :: solver
    real(c_double), intent(in) :: demands(:)
    code = c_set_demand(solver, demands, size(demands, kind=c_int64_t))
  end function

  integer function kronflow_set_parameter(solver, group, name, values) result(code)
    integer(kronflow_solver), intent(in) :: solver
    integer, intent(in) :: group
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:)
    code = c_set_parameter(solver, group, trim(name)//c_null_char, values, size(values, kind=c_int64_t))
  end function

  integer function kronflow_step(solver, steps) result(code)
    integer(kronflow_solver), intent(in) :: solver
    integer, intent(in) :: steps
    code = c_step(solver, int(steps, c_int64_t))
  end function

  integer function kronflow_length(solver, state, length) result(code)
    integer(kronflow_solver), intent(in) :: solver
    character(*), intent(in) :: state
    integer(c_int64_t), intent(out) :: length
    code = c_length(solver, trim(state)//c_null_char, length)
  end function

  integer function kronflow_copy_answer(solver, into) result(code)
    integer(kronflow_solver), intent(in) :: solver
    real(c_double), intent(out) :: into(:)
    code = kronflow_copy_state(solver, '', into)
  end function

  integer function kronflow_copy_state(solver, state, into) result(code)
    integer(kronflow_solver), intent(in) :: solver
    character(*), intent(in) :: state
    real(c_double), intent(out) :: into(:)
    code = c_copy_state(solver, trim(state)//c_null_char, into, size(into, kind=c_int64_t))
  end function
end module
