package org.kronflow.mpi;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.kronflow.InputException;

/** The system's MPI, bound at run time. Open MPI's handles are addresses of symbols, MPICH's are 32-bit constants, and those of the MPI 5 standard ABI are constant pointers. */
@SuppressWarnings("restricted")
final class MpiLibrary {
    private static final List<String> OPEN_MPI = List.of("libmpi.so.40", "libmpi.40.dylib");
    private static final List<String> MPICH = List.of(
            "libmpich.so.12",
            "libmpi.so.12",
            "libmpi.12.dylib",
            "libmpi_cray.so.12",
            "libmpi_gnu.so.12",
            "libmpi_intel.so.12",
            "libmpi_cray.so",
            "libmpich.so");

    private static final List<String> STANDARD =
            List.of("libmpi_abi.so.1", "libmpi_abi.so.0", "libmpi_abi.so", "libmpi_abi.dylib");

    /** Above any library's MPI_MAX_LIBRARY_VERSION_STRING. */
    private static final int VERSION_BYTES = 1 << 16;

    /** Every call used takes at most seven integers or pointers, and C ignores arguments beyond a function's own. */
    private static final MethodHandle CALL = Linker.nativeLinker()
            .downcallHandle(FunctionDescriptor.of(
                    ValueLayout.JAVA_INT,
                    Collections.nCopies(7, ValueLayout.JAVA_LONG).toArray(MemoryLayout[]::new)));

    private final SymbolLookup symbols;
    private final Abi abi;
    final long world;
    final long doubles;
    final long sum;
    final long max;
    final long ignoreStatus;

    private enum Abi {
        OPEN_MPI,
        MPICH,
        STANDARD
    }

    private MpiLibrary(String name, SymbolLookup symbols) {
        this.symbols = symbols;
        abi = recognise(name);
        world = handle("ompi_mpi_comm_world", 0x44000000, 0x101);
        doubles = handle("ompi_mpi_double", 0x4c00080b, 0x214);
        sum = handle("ompi_mpi_op_sum", 0x58000003, 0x21);
        max = handle("ompi_mpi_op_max", 0x58000001, 0x23);
        ignoreStatus = abi == Abi.MPICH ? 1 : 0;
    }

    /** Both questions may be asked before MPI starts, and take no handle. A wrong guess would crash the process. */
    private Abi recognise(String name) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment answer = arena.allocate(VERSION_BYTES, Long.BYTES);
            MemorySegment other = arena.allocate(ValueLayout.JAVA_INT);
            symbols.find("MPI_Abi_get_version")
                    .ifPresent(_ -> call("MPI_Abi_get_version", answer.address(), other.address()));
            if (answer.get(ValueLayout.JAVA_INT, 0) == 1) {
                return Abi.STANDARD;
            }
            if (symbols.find("ompi_mpi_comm_world").isPresent()) {
                return Abi.OPEN_MPI;
            }
            answer.fill((byte) 0);
            symbols.find("MPI_Get_library_version")
                    .ifPresent(_ -> call("MPI_Get_library_version", answer.address(), other.address()));
            if (answer.getString(0).matches("(?is).*(MPICH|MVAPICH|Intel\\(R\\) MPI|ParaStation).*")) {
                return Abi.MPICH;
            }
            throw new InputException(
                    name
                            + " is an MPI library that is not recognised; use Open MPI, MPICH or one of its relatives, or a library with the MPI 5 standard ABI");
        }
    }

    static MpiLibrary load() {
        // The JVM uses these signals itself, and dies if a transport library takes them for its backtraces.
        setDefault("UCX_ERROR_SIGNALS", "");
        setDefault("UCX_DEBUG_SIGNO", "0");
        setDefault("IPATH_NO_BACKTRACE", "1");
        setDefault("HFI_NO_BACKTRACE", "1");
        List<String> names = candidates();
        for (String name : names) {
            try {
                SymbolLookup symbols = SymbolLookup.libraryLookup(name, Arena.global());
                if (symbols.find("MPI_Init_thread").isPresent()) {
                    return new MpiLibrary(name, symbols);
                }
            } catch (InputException unrecognised) {
                throw unrecognised;
            } catch (IllegalArgumentException absent) {
                // The next name may be there.
            }
        }
        throw new InputException(
                "no MPI library was found (tried " + String.join(", ", names)
                        + "); install Open MPI or MPICH, on Debian 'apt-get install openmpi-bin' or 'apt-get install mpich', or name the library in KRONFLOW_MPI_LIBRARY");
    }

    /** The launcher's own variables tell whose library it expects. */
    private static List<String> candidates() {
        String chosen = System.getenv("KRONFLOW_MPI_LIBRARY");
        if (chosen != null) {
            return List.of(chosen);
        }
        boolean hydra = Stream.of("PMI_RANK", "PMI_ID", "PALS_RANKID").anyMatch(name -> System.getenv(name) != null)
                && System.getenv("OMPI_COMM_WORLD_SIZE") == null;
        List<String> names = Stream.of(
                        hydra ? MPICH : OPEN_MPI,
                        STANDARD,
                        hydra ? OPEN_MPI : MPICH,
                        List.of(System.mapLibraryName("mpi")))
                .flatMap(List::stream)
                .toList();
        Stream<String> beside = launcherPrefixes()
                .flatMap(prefix -> Stream.of("lib", "lib64").map(prefix::resolve))
                .flatMap(folder -> names.stream().map(folder::resolve))
                .filter(Files::exists)
                .map(Path::toString);
        return Stream.concat(beside, names.stream()).distinct().toList();
    }

    /** Where the launcher that started this process is installed, as in a conda environment. The system's own folders need no search. */
    private static Stream<Path> launcherPrefixes() {
        return Stream.iterate(
                        ProcessHandle.current().parent(),
                        Optional::isPresent,
                        process -> process.flatMap(ProcessHandle::parent))
                .flatMap(process -> process.flatMap(each -> each.info().command()).stream())
                .filter(command -> command.matches(".*/bin/(mpiexec|mpirun|hydra_|orte|prte)[^/]*")
                        && !command.startsWith("/usr/bin/"))
                .map(command -> Path.of(command.substring(0, command.lastIndexOf("/bin/") + 1)));
    }

    private static void setDefault(String name, String value) {
        try (Arena arena = Arena.ofConfined()) {
            Linker.nativeLinker()
                    .defaultLookup()
                    .find("setenv")
                    .ifPresent(setenv -> call(
                            setenv,
                            arena.allocateFrom(name).address(),
                            arena.allocateFrom(value).address(),
                            0,
                            0,
                            0,
                            0,
                            0));
        }
    }

    private long handle(String symbol, int ofMpich, int standard) {
        return switch (abi) {
            case OPEN_MPI -> function(symbol).address();
            case MPICH -> ofMpich;
            case STANDARD -> standard;
        };
    }

    /** A handle that a call has written. */
    long handleAt(MemorySegment place) {
        return abi != Abi.MPICH ? place.get(ValueLayout.JAVA_LONG, 0) : place.get(ValueLayout.JAVA_INT, 0);
    }

    MemorySegment function(String name) {
        return symbols.findOrThrow(name);
    }

    void call(String name, long... arguments) {
        long[] a = Arrays.copyOf(arguments, 7);
        call(function(name), a[0], a[1], a[2], a[3], a[4], a[5], a[6]);
    }

    static void call(MemorySegment function, long a, long b, long c, long d, long e, long f, long g) {
        int code;
        try {
            code = (int) CALL.invokeExact(function, a, b, c, d, e, f, g);
        } catch (Throwable failure) {
            throw new IllegalStateException("a call into MPI failed", failure);
        }
        if (code != 0) {
            throw new IllegalStateException("MPI returned error " + code);
        }
    }
}
