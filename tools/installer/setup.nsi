; The installer. build.py defines VERSION, STAGE, SIDE, SIZE_KB and OUT.
; It writes only to the user's own folders and registry. Sessions lie in $LOCALAPPDATA\cprscope, which it never touches.

Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
SetCompressorDictSize 64  ; numpy and scipy each bring an OpenBLAS, and the two are nearly alike
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define CLASSES "Software\Classes"
!define SESSION "cprscope.session"
!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\cprscope"
!define ICON "$INSTDIR\cprscope.ico"
; pythonw has no console, and nor have the processes that the program starts with it.
!define PYTHONW "$INSTDIR\runtime\pythonw.exe"

Name "cprscope"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\cprscope"
InstallDirRegKey HKCU "${ENTRY}" "InstallLocation"
BrandingText "cprscope ${VERSION}"

!define MUI_ICON "${STAGE}/cprscope.ico"
!define MUI_UNICON "${STAGE}/cprscope.ico"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${SIDE}"
!define MUI_WELCOMEPAGE_TITLE "Install cprscope ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "cprscope is a monitor for CPR training and review.$\n$\n\
  It is not a medical device. Never use it to treat a patient.$\n$\n\
  It is installed for you alone, and needs no administrator. An earlier version is replaced, and your sessions \
  are kept.$\n$\n\
  It is free software under the GNU General Public License, version 3, and has no warranty."
!define MUI_FINISHPAGE_TITLE "cprscope is installed"
!define MUI_FINISHPAGE_TEXT "You will find it in the Start menu."
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "Start cprscope now"
!define MUI_FINISHPAGE_RUN_FUNCTION Start
!define MUI_UNCONFIRMPAGE_TEXT_TOP "cprscope will be removed. Your sessions, drills and settings stay in \
  $LOCALAPPDATA\cprscope."

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows lets nobody write to a program that is running.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\runtime\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\runtime\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "cprscope is running. Close it, and then choose Retry." \
      /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro EditPath ACTION
  ExecWait '"${PYTHONW}" "$INSTDIR\runtime\user_path.py" ${ACTION} "$INSTDIR\bin"'
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

; By name, and only beside our icon, since /D= may have chosen a folder that holds other things.
!macro RemoveProgram
  ${If} ${FileExists} "${ICON}"
    RMDir /r "$INSTDIR\runtime"
    RMDir /r "$INSTDIR\licences"
    Delete "$INSTDIR\bin\cprscope.exe"
    RMDir "$INSTDIR\bin"
    Delete "${ICON}"
  ${EndIf}
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"  ; SHCNE_ASSOCCHANGED
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    MessageBox MB_ICONSTOP "cprscope needs Windows 10 or later." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Function Start
  Exec '"${PYTHONW}" -m app'
FunctionEnd

Section
  !insertmacro WaitUntilClosed python.exe
  !insertmacro WaitUntilClosed pythonw.exe
  !insertmacro RemoveProgram  ; or a module that this version has dropped could still be imported
  SetOutPath "$INSTDIR"
  File "${STAGE}/cprscope.ico"  ; first, so that a broken-off installation is known as ours
  File /r /x cprscope.ico "${STAGE}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  SetOutPath "$DOCUMENTS"  ; where the program starts, and so where its file dialogs do
  CreateShortcut "$SMPROGRAMS\cprscope.lnk" "${PYTHONW}" "-m app" "${ICON}" 0 SW_SHOWNORMAL "" \
    "A monitor for CPR training and review"

  WriteRegStr HKCU "${CLASSES}\.cprs" "" "${SESSION}"
  WriteRegStr HKCU "${CLASSES}\${SESSION}" "" "cprscope session"
  WriteRegStr HKCU "${CLASSES}\${SESSION}\Application" "ApplicationName" "cprscope"
  WriteRegStr HKCU "${CLASSES}\${SESSION}\DefaultIcon" "" "${ICON}"
  WriteRegStr HKCU "${CLASSES}\${SESSION}\shell\open\command" "" '"${PYTHONW}" -m app replay "%1"'
  !insertmacro AnnounceFileTypes
  !insertmacro EditPath add

  WriteRegStr HKCU "${ENTRY}" "DisplayName" "cprscope"
  WriteRegStr HKCU "${ENTRY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" "DisplayIcon" "${ICON}"
  WriteRegStr HKCU "${ENTRY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${ENTRY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${ENTRY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${ENTRY}" "EstimatedSize" ${SIZE_KB}
  WriteRegDWORD HKCU "${ENTRY}" "NoModify" 1
  WriteRegDWORD HKCU "${ENTRY}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed python.exe
  !insertmacro WaitUntilClosed pythonw.exe
  !insertmacro EditPath remove
  Delete "$SMPROGRAMS\cprscope.lnk"
  ReadRegStr $0 HKCU "${CLASSES}\.cprs" ""
  ${If} $0 == "${SESSION}"  ; unless another program has taken it since
    DeleteRegKey HKCU "${CLASSES}\.cprs"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${SESSION}"
  !insertmacro AnnounceFileTypes
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${ENTRY}"
SectionEnd
