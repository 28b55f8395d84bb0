; Installs dist\msa-gui for one user, with no need of an administrator. package.sh compiles it.
Unicode true
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!define NAME "Music Structure Explorer"
!define PROGRAM "$INSTDIR\msa-gui.exe"
!define CLASSES "Software\Classes"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\msa-gui"
!define MUI_ICON "build\msa-gui\app.ico"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!include MUI2.nsh

Name "${NAME}"
OutFile "dist\msa-gui-${VERSION}-windows-setup.exe"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro EachSongEnding DO
    !insertmacro ${DO} .mp3
    !insertmacro ${DO} .wav
    !insertmacro ${DO} .flac
    !insertmacro ${DO} .ogg
    !insertmacro ${DO} .opus
    !insertmacro ${DO} .m4a
    !insertmacro ${DO} .aiff
    !insertmacro ${DO} .wma
!macroend

; Under Open With only: songs keep their player.
!macro Offer ENDING
    WriteRegStr HKCU "${CLASSES}\${ENDING}\OpenWithProgids" "msa-gui.song" ""
!macroend

!macro Withdraw ENDING
    DeleteRegValue HKCU "${CLASSES}\${ENDING}\OpenWithProgids" "msa-gui.song"
!macroend

!macro FileType ID TITLE
    WriteRegStr HKCU "${CLASSES}\${ID}" "" "${TITLE}"
    WriteRegStr HKCU "${CLASSES}\${ID}\DefaultIcon" "" "${PROGRAM},0"
    WriteRegStr HKCU "${CLASSES}\${ID}\shell\open" "FriendlyAppName" "${NAME}"
    WriteRegStr HKCU "${CLASSES}\${ID}\shell\open\command" "" '"${PROGRAM}" "%1"'
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
    ; An earlier version's libraries must not mix with these.
    IfFileExists "${PROGRAM}" 0 +2
    RMDir /r "$INSTDIR\_internal"
    SetOutPath "$INSTDIR"
    File /r "dist\msa-gui\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "${PROGRAM}"

    !insertmacro FileType msa-gui.project "${NAME} project"
    !insertmacro FileType msa-gui.song "Song"
    WriteRegStr HKCU "${CLASSES}\.msa" "" "msa-gui.project"
    !insertmacro EachSongEnding Offer
    !insertmacro TellExplorer

    WriteRegStr HKCU "${UNINSTALL}" "DisplayName" "${NAME}"
    WriteRegStr HKCU "${UNINSTALL}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL}" "DisplayIcon" "${PROGRAM}"
    WriteRegStr HKCU "${UNINSTALL}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${UNINSTALL}" "NoModify" 1
    WriteRegDWORD HKCU "${UNINSTALL}" "NoRepair" 1
SectionEnd

Section Uninstall
    ; Only what was installed: /D may have named a folder that holds the user's files.
    RMDir /r "$INSTDIR\_internal"
    Delete "${PROGRAM}"
    Delete "$INSTDIR\msa.exe"
    Delete "$INSTDIR\NOTICES.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\${NAME}.lnk"

    ReadRegStr $0 HKCU "${CLASSES}\.msa" ""
    StrCmp $0 "msa-gui.project" 0 +2
    DeleteRegKey HKCU "${CLASSES}\.msa"
    DeleteRegKey HKCU "${CLASSES}\msa-gui.project"
    DeleteRegKey HKCU "${CLASSES}\msa-gui.song"
    !insertmacro EachSongEnding Withdraw
    !insertmacro TellExplorer
    DeleteRegKey HKCU "${UNINSTALL}"
SectionEnd
