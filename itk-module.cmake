set(DOCUMENTATION "Grows, shrinks, opens, closes and hollows label images and meshes by an exact distance in
millimetres, on runs along parallel rays (dexels).")

itk_module(DexelMorphology
  DEPENDS
    ITKCommon
  TEST_DEPENDS
    ITKGoogleTest
  DESCRIPTION
    "${DOCUMENTATION}"
  EXCLUDE_FROM_DEFAULT
  ENABLE_SHARED
)
