"""What only the Slicer application has, as small stand-ins made of real Qt widgets. Each has only members that the
class of the same name offers to Python."""

import contextlib
import sys
import types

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


def _stored(kind, name, default):
    return QtCore.Property(
        kind, lambda self: vars(self).get(f"_{name}", default), lambda self, value: setattr(self, f"_{name}", value)
    )


class qMRMLNodeComboBox(QtWidgets.QComboBox):
    """As in Slicer, the choice passes to a neighbour when its node is deleted."""

    currentNodeIDChanged = QtCore.Signal(str)
    nodeActivated = QtCore.Signal(object)
    nodeTypes = _stored("QStringList", "nodeTypes", [])
    noneEnabled = _stored(bool, "noneEnabled", False)
    noneDisplay = _stored(str, "noneDisplay", "None")
    addEnabled = _stored(bool, "addEnabled", True)
    removeEnabled = _stored(bool, "removeEnabled", True)
    showChildNodeTypes = _stored(bool, "showChildNodeTypes", True)

    def __init__(self):
        super().__init__()
        self._scene = None
        self.currentIndexChanged.connect(lambda: self.currentNodeIDChanged.emit(self.currentData() or ""))
        self.activated.connect(lambda: self.nodeActivated.emit(self.currentNode()))

    def setMRMLScene(self, scene):
        self._scene = scene
        for event in scene.NodeAddedEvent, scene.NodeRemovedEvent, scene.EndBatchProcessEvent:
            scene.AddObserver(event, self._fill)
        self._fill()

    def _fill(self, *_):
        with contextlib.suppress(RuntimeError):  # The widget is deleted before the scene.
            chosen, row = self.currentData(), self.currentIndex()
            with QtCore.QSignalBlocker(self):
                self.clear()
                self.addItems([self.noneDisplay] * self.noneEnabled)
                for node in self._scene.GetNodes():
                    fits = node.IsA if self.showChildNodeTypes else node.GetClassName().__eq__
                    if any(map(fits, self.nodeTypes)) and not node.GetHideFromEditors():
                        self.addItem(node.GetName(), node.GetID())
                found = self.findData(chosen) if chosen else 0
                self.setCurrentIndex(found if found >= 0 else min(row, self.count() - 1))
            if self.currentData() != chosen:
                self.currentNodeIDChanged.emit(self.currentData() or "")

    def currentNode(self):
        return self._scene.GetNodeByID(self.currentData() or "")

    def setCurrentNode(self, node):
        self.setCurrentIndex(max(self.findData(node and node.GetID()), 0))

    def pick(self, node):
        """As the user does."""
        self.setCurrentNode(node)
        self.activated.emit(self.currentIndex())


class ctkCollapsibleButton(QtWidgets.QGroupBox):
    text = QtCore.Property(str, QtWidgets.QGroupBox.title, QtWidgets.QGroupBox.setTitle)
    collapsed = _stored(bool, "collapsed", False)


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


_module("ctk", ctkCollapsibleButton=Class(ctkCollapsibleButton))
_module("SegmentEditorEffects", AbstractScriptedSegmentEditorEffect=AbstractScriptedSegmentEditorEffect)
_module(
    "slicer.ScriptedLoadableModule",
    ScriptedLoadableModule=ScriptedLoadableModule,
    ScriptedLoadableModuleLogic=ScriptedLoadableModuleLogic,
    ScriptedLoadableModuleWidget=ScriptedLoadableModuleWidget,
)
slicer.qMRMLNodeComboBox = Class(qMRMLNodeComboBox)
slicer.qSlicerSegmentEditorAbstractEffect = slicer.vtkSlicerSegmentEditorLogic
