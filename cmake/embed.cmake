# Script mode: writes OUTPUT, a list of {name, text} pairs for every file in FOLDER.
file(GLOB files RELATIVE ${FOLDER} ${FOLDER}/*)
set(text "")
foreach(name IN LISTS files)
    file(READ ${FOLDER}/${name} contents)
    string(APPEND text "{\"${name}\", R\"embedded(${contents})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "${text}")
