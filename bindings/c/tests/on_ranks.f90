! Eight equal generators on the host's own ranks share the demands 0 to 7 evenly.
program on_ranks
  use, intrinsic :: iso_c_binding
  use mpi
  use kronflow
  implicit none
  character(*), parameter :: problem = &
    '{"problem": "allocation", "graph": {"kind": "ring"}, "agents": [{"count": 8, "cost": "x^2"}]}'
  integer(kronflow_solver) :: solver
  integer(c_int32_t), allocatable :: agents(:)
  real(c_double), allocatable :: x(:)
  real(c_double) :: objective
  integer :: status, ignored

  call MPI_Init(ignored)
  call check(kronflow_open(problem, '--tol 1e-9 --threads 1', solver, MPI_COMM_WORLD))
  call check(kronflow_owned_agents(solver, agents))
  call check(kronflow_set_demand(solver, real(agents, c_double)))
  call check(kronflow_solve(solver, status, objective))
  allocate (x(size(agents)))
  call check(kronflow_copy_answer(solver, x))
  if (size(agents) /= 4 .or. status /= kronflow_converged .or. maxval(abs(x - 3.5)) > 1e-6) error stop 'wrong answer'
  call check(kronflow_close(solver))
  call MPI_Finalize(ignored)

contains

  subroutine check(code)
    integer, intent(in) :: code
    if (code /= 0) error stop kronflow_message()
  end subroutine
end program
