; The per-user Windows installer. installer/windows.py defines BUNDLE, VERSION, OUTPUT and ICON.
; The user's data is in %LOCALAPPDATA%\offerdesk, which nothing here touches.

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Offerdesk"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\offerdeskw.exe"

Name "Offerdesk ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Offerdesk"

!insertmacro MUI_PAGE_LICENSE "${BUNDLE}\LICENSE"
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows will not let a running program be opened for writing. Going on would leave half of it behind.
!macro WaitUntilClosed PROGRAM
    ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Offerdesk is running. Close it, then retry." /SD IDCANCEL IDRETRY +2
        Abort "Offerdesk is running. Nothing was changed."
    ${Loop}
!macroend

!macro RemoveProgram
    !insertmacro WaitUntilClosed "offerdesk.exe"
    !insertmacro WaitUntilClosed "offerdeskw.exe"
    RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\offerdesk.exe"
    Delete "$INSTDIR\offerdeskw.exe"
    Delete "$INSTDIR\LICENSE"
    Delete "$INSTDIR\NOTICES.txt"
!macroend

Section
    !insertmacro RemoveProgram ; an earlier release's libraries must not mix with these
    SetOutPath "$INSTDIR"
    File /r "${BUNDLE}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\Offerdesk.lnk" "$INSTDIR\offerdeskw.exe"

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Offerdesk"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\offerdeskw.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Offerdesk.lnk"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
