@echo off
rem run [ARGS]             builds build\sightline.exe and runs it with ARGS
rem run test [CTEST ARGS]  the same for the tests
rem It needs MinGW-w64, CMake, Ninja and Python on the PATH. CMake downloads the libraries.
setlocal
set "root=%~dp0."
set "build=%~dp0build"

for %%T in (g++ cmake ninja) do (
    where %%T >nul 2>nul || (
        echo run: %%T is missing. This installs all that is needed; then open a new terminal: 1>&2
        echo     winget install BrechtSanders.WinLibs.POSIX.UCRT Kitware.CMake Ninja-build.Ninja Python.Python.3.13 1>&2
        exit /b 1
    )
)

if not exist "%build%\build.ninja" (
    echo run: building in "%build%"; the first time takes some minutes 1>&2
    cmake -S "%root%" --preset windows 1>&2 || exit /b 1
)

if "%~1"=="test" goto test
cmake --build "%build%" --target sightline 1>&2 || exit /b 1
"%build%\sightline.exe" %*
exit /b %errorlevel%

:test
cmake --build "%build%" 1>&2 || exit /b 1
ctest --test-dir "%build%" --output-on-failure --parallel %NUMBER_OF_PROCESSORS% %2 %3 %4 %5 %6 %7 %8 %9
exit /b %errorlevel%
