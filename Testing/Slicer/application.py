"""What only the Slicer application has, as small stand-ins made of real Qt widgets. Each has only members that the
class of the same name offers to Python."""

import sys
import types
import unittest

import slicer
from PySide6 import QtCore, QtWidgets

from pythonqt import Class, Wrapper


class Application:
    """`slicer.app`, with the main window's status bar and message boxes kept as lists."""

    applicationName = "Slicer"

    def __init__(self):
        self.qt = QtWidgets.QApplication.instance() or QtWidgets.QApplication(["Slicer", "-platform", "offscreen"])
        self.window = Wrapper(QtWidgets.QMainWindow(objectName="qSlicerMainWindow"))
        self.processEvents = self.qt.processEvents
        self.setOverrideCursor = self.qt.setOverrideCursor
        self.restoreOverrideCursor = self.qt.restoreOverrideCursor
        self.statuses, self.messages, self.on_startup, self.agrees = [], [], [], True

    def connect(self, signature, slot):
        assert signature == "startupCompleted()"
        self.on_startup.append(slot)

    def topLevelWidgets(self):
        return [self.window]

    def testingEnabled(self):
        return False

    def show_message(self, text, **_):
        self.messages.append(text)
        return QtWidgets.QMessageBox.Ok if self.agrees else QtWidgets.QMessageBox.Cancel


class ctkCollapsibleGroupBox(QtWidgets.QGroupBox):
    """It hides what it holds while it is collapsed."""

    def _collapse(self, collapsed):
        self.layout().itemAt(0).widget().setHidden(collapsed)

    collapsed = QtCore.Property(bool, lambda self: self.layout().itemAt(0).widget().isHidden(), _collapse)


class ScriptedLoadableModule:
    def __init__(self, parent):
        self.parent = parent


class ScriptedLoadableModuleWidget:
    def __init__(self, parent):
        self.parent, self.layout = parent, parent.layout()

    def setup(self):
        pass


class ScriptedLoadableModuleLogic:
    def __init__(self):
        self.moduleName = type(self).__name__.removesuffix("Logic")

    def getParameterNode(self):
        node = slicer.mrmlScene.GetSingletonNode(self.moduleName, "vtkMRMLScriptedModuleNode")
        if not node:
            node = slicer.vtkMRMLScriptedModuleNode()
            node.SetSingletonTag(self.moduleName)
            node.SetName(self.moduleName)
            slicer.mrmlScene.AddNode(node)
        return node


class AbstractScriptedSegmentEditorEffect:
    def __init__(self, scriptedEffect):
        self.scriptedEffect = scriptedEffect


class ScriptedEffect:
    """qSlicerSegmentEditorScriptedEffect, over the real logic of an `mrml.Editor`."""

    def __init__(self, editor):
        self.frame = QtWidgets.QWidget()
        self.form = QtWidgets.QFormLayout(self.frame)
        self.parameters = {}
        self.parameter = self.parameters.get
        self.setParameter = self.parameters.__setitem__
        self.setParameterDefault = self.parameters.setdefault
        self.confirmCurrentSegmentVisible = lambda: 1
        self.parameterSetNode = lambda: editor.node
        self.referenceGeometryImage = editor.reference
        self.saveStateForUndo = editor.logic.SaveStateForUndo
        self.modifySegmentByLabelmap = lambda *given: editor.logic.ModifySegmentByLabelmap(*given, True, False)

    def addOptionsWidget(self, widget):
        self.form.addRow(widget.real)

    def addLabeledOptionsWidget(self, label, widget):
        self.form.addRow(label, widget.real)
        return Wrapper(self.form.labelForField(widget.real))


def _module(name, **members):
    sys.modules[name] = types.ModuleType(name)
    vars(sys.modules[name]).update(members)


_module("ctk", ctkCollapsibleGroupBox=Class(ctkCollapsibleGroupBox))
_module("SegmentEditorEffects", AbstractScriptedSegmentEditorEffect=AbstractScriptedSegmentEditorEffect)
_module(
    "slicer.ScriptedLoadableModule",
    ScriptedLoadableModule=ScriptedLoadableModule,
    ScriptedLoadableModuleLogic=ScriptedLoadableModuleLogic,
    ScriptedLoadableModuleTest=unittest.TestCase,
    ScriptedLoadableModuleWidget=ScriptedLoadableModuleWidget,
)
slicer.qSlicerSegmentEditorAbstractEffect = slicer.vtkSlicerSegmentEditorLogic
