<!-- NativeAOT must be told what is reached by reflection: PureHDF's decoders of bytes and of text, and what PureHdfGaps looks at. -->
<Directives>
  <Application>
    <Assembly Name="PureHDF">
      <Type Name="PureHDF.VOL.Native.NativeObject" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeGroup" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeDataset" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeAttribute" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.AttributeMessage" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.FilterPipelineMessage" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.FilterDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeDataType" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeNamedReference" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeReadContext" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.Superblock" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.Superblock01" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.Superblock23" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.ObjectHeader" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.ObjectHeader1" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.ObjectHeader2" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.HeaderMessage" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.SymbolTableMessage" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.LinkInfoMessage" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.LinkMessage" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.SoftLinkInfo" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.ExternalLinkInfo" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.DatatypeMessage" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.BitFieldBitFieldDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.BitFieldPropertyDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.FixedPointBitFieldDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.FloatingPointBitFieldDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.FixedPointPropertyDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.FloatingPointPropertyDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.DataLayoutMessage3" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.DataLayoutMessage4" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.StoragePropertyDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.VirtualStoragePropertyDescription" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.DatatypeMessage">
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All">
          <GenericArgument Name="System.Byte, System.Private.CoreLib" />
        </Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeAttribute">
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All">
          <GenericArgument Name="System.String, System.Private.CoreLib" />
          <GenericArgument Name="System.String, System.Private.CoreLib" />
        </Method>
      </Type>
    </Assembly>
    <Assembly Name="System.Private.CoreLib">
      <Type Name="System.Runtime.CompilerServices.RuntimeHelpers">
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.Byte, System.Private.CoreLib" />
        </Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.String, System.Private.CoreLib" />
        </Method>
      </Type>
    </Assembly>
  </Application>
</Directives>
