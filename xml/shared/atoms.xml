<Shared>
  <IntVectorProperty name="RadiiFrom" fills_in="ElementRadii">
    <EnumerationDomain name="enum">
      <Entry text="The input, if it has any" value="0" means=""/>
      <Entry text="Covalent radii" value="1" means="covalent"/>
      <Entry text="Van der Waals radii" value="2" means="vdw"/>
      <Entry text="No radii" value="3" means="none"/>
      <Entry text="The text below" value="4"/>
    </EnumerationDomain>
    <Documentation>Fills in Element Radii.</Documentation>
  </IntVectorProperty>
  <Option name="radii"/>
  <IntVectorProperty name="BondsFrom" fills_in="Bonds">
    <EnumerationDomain name="enum">
      <Entry text="No bonds" value="0" means=""/>
      <Entry text="The network's distances" value="1" means="auto"/>
      <Entry text="Covalent radii" value="2" means="covalent"/>
      <Entry text="The input" value="3" means="input"/>
      <Entry text="The text below" value="4"/>
    </EnumerationDomain>
    <Documentation>Fills in Bonds.</Documentation>
  </IntVectorProperty>
  <Option name="bonds"/>
  <Option name="select"/>
  <PropertyGroup label="Atoms">
    <Property name="RadiiFrom"/><Property name="ElementRadii"/><Property name="BondsFrom"/><Property name="Bonds"/><Property name="Select"/>
  </PropertyGroup>
  <Option name="periodic"/>
  <Option name="lattice">
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Periodic" value="0" inverse="1"/>
    </Hints>
  </Option>
  <Option name="torus"/>
  <PropertyGroup label="Cell">
    <Property name="Periodic"/><Property name="LatticeA"/><Property name="LatticeB"/><Property name="LatticeC"/><Property name="Torus"/>
  </PropertyGroup>
  <Option name="squared"/>
  <Option name="tolerance"/>
  <Option name="field"/>
  <PropertyGroup label="Births and Deaths">
    <Property name="Unit"/><Property name="Tolerance"/><Property name="Field"/>
  </PropertyGroup>
  <Option name="radius_array"/>
  <Option name="weight_array"/>
  <PropertyGroup label="Radii by Point">
    <Property name="RadiusArray"/><Property name="WeightArray"/>
  </PropertyGroup>
  <Options of="atoms"/>
</Shared>
